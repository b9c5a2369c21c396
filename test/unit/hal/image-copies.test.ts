import { describe, expect, it } from "vitest";
import { ImageCopies } from "../../../hal/browser/image-copies.ts";

describe("the copies of images that connections hold", () => {
  it("leaves a copy alone until its last holder is done, and then uses it again", () => {
    const copies = new ImageCopies();
    const first = copies.lend(Uint8Array.of(1, 1), 2);
    first.done();
    copies.lend(Uint8Array.of(2, 2), 1);
    expect([...first.copy]).toEqual([1, 1]);
    first.done();
    expect([...copies.lend(Uint8Array.of(3, 3, 3), 1).copy]).toEqual([3, 3, 3]);
    expect(copies.lend(Uint8Array.of(4, 4), 1).copy).toBe(first.copy);
    expect([...first.copy]).toEqual([4, 4]);
  });
});
