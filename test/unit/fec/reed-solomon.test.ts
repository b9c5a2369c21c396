import { describe, expect, it } from "vitest";
import { loadKernel } from "../../../firmware/runtime/kernel.ts";
import { seededRandom } from "../../support/random.ts";
import { reedSolomonEncode } from "../../support/reference/reed-solomon.ts";

interface Exports {
  allocate(bytes: number): number;
  createReedSolomon(dataBytes: number, parityBytes: number): number;
  encodeReedSolomon(code: number, packet: number): void;
  decodeReedSolomon(code: number, packet: number): number;
}

describe.each([
  [204, 188],
  [207, 187],
  [255, 225],
  [14, 10],
])("Reed-Solomon (%i,%i)", (length, dataBytes) => {
  const parityBytes = length - dataBytes;
  const kernel = loadKernel<Exports>("fec");
  const code = kernel.createReedSolomon(dataBytes, parityBytes);
  const address = kernel.allocate(length);
  const packet = new Uint8Array(kernel.memory.buffer, address, length);
  const random = seededRandom(length);

  function sendWithErrors(errors: number) {
    const sent = reedSolomonEncode(random.bytes(dataBytes), parityBytes);
    const places = new Set<number>();
    while (places.size < errors) places.add(random.integer(0, length - 1));
    packet.set(sent);
    for (const place of places) packet[place] ^= random.integer(1, 255);
    return sent;
  }

  it("gives the parity of a long division", () => {
    for (let trial = 0; trial < 50; trial++) {
      packet.set(random.bytes(length));
      const expected = reedSolomonEncode(packet.slice(0, dataBytes), parityBytes);
      kernel.encodeReedSolomon(code, address);
      expect(packet).toEqual(expected);
    }
  });

  it("corrects and counts up to half as many errors as it has parity bytes", () => {
    for (let trial = 0; trial < 600; trial++) {
      const errors = trial % (parityBytes / 2 + 1);
      const sent = sendWithErrors(errors);
      expect(kernel.decodeReedSolomon(code, address)).toBe(errors);
      expect(packet).toEqual(sent);
    }
  });

  it("refuses more errors and leaves the packet alone, unless another code word is near", () => {
    let refused = 0;
    for (let trial = 0; trial < 300; trial++) {
      sendWithErrors(random.integer(parityBytes / 2 + 1, parityBytes + 4));
      const received = packet.slice();
      const failed = kernel.decodeReedSolomon(code, address) < 0;
      if (failed) refused++;
      expect(packet).toEqual(failed ? received : reedSolomonEncode(packet.slice(0, dataBytes), parityBytes));
    }
    expect(refused).toBeGreaterThan(295);
  });
});
