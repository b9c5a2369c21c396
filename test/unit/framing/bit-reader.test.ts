import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BitReader } from "../../../firmware/signalling/bit-reader.ts";
import { loadAc3Kernel } from "../../support/ac3-frames.ts";
import { referenceCrc16 } from "../../support/reference/crc16.ts";

const kernel = loadAc3Kernel();

function start(bytes: Uint8Array) {
  new Uint8Array(kernel.memory.buffer, kernel.bitInput(), 256).fill(0xff).set(bytes);
  kernel.startBits(bytes.length);
}

describe("the kernel bit reader", () => {
  it("reads what a plain reader does, then zeros, and remembers an overrun", () => {
    const widths = fc.array(fc.integer({ min: 0, max: 32 }), { maxLength: 40, size: "max" });
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 70, size: "max" }), widths, (bytes, counts) => {
        start(bytes);
        const plain = new BitReader(Buffer.concat([bytes], 256));
        for (const count of counts) {
          expect(kernel.readBits(count) >>> 0).toBe(plain.bits(count));
          expect(kernel.bitsOverran()).toBe(Number(plain.position > 8 * bytes.length));
        }
      }),
    );
  });

  it("stays inside its buffer however far it is sent", () => {
    start(Uint8Array.of(0xff));
    for (let count = 0; count < 5; count++) kernel.skipBits(2 ** 31 - 1);
    expect([kernel.readBits(32), kernel.bitsOverran()]).toEqual([0, 1]);
  });

  it("aligns to bytes counted from a given origin", () => {
    start(new Uint8Array(4));
    kernel.skipBits(5);
    kernel.alignBits(3);
    expect(kernel.bitPosition()).toBe(11);
  });
});

describe("the audio CRC", () => {
  it("gives the check value of CRC-16/UMTS", () => {
    start(Buffer.from("123456789"));
    expect(kernel.crc16(0, 0, 72)).toBe(0xfee8);
  });

  it("covers any range of bits", () => {
    fc.assert(
      fc.property(fc.uint8Array({ minLength: 40, maxLength: 40 }), fc.nat(100), fc.nat(200), (bytes, from, count) => {
        start(bytes);
        expect(kernel.crc16(0xffff, from, from + count)).toBe(referenceCrc16(0xffff, bytes, from, from + count));
      }),
    );
  });
});
