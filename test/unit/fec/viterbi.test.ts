import { describe, expect, it } from "vitest";
import { loadKernel } from "../../../firmware/runtime/kernel.ts";
import { CODE_RATES, parseFraction } from "../../../firmware/signalling/arib/transmission.ts";
import { seededRandom } from "../../support/random.ts";
import { convolve, isSent, viterbi } from "../../support/reference/convolutional.ts";

interface Exports {
  allocate(bytes: number): number;
  setCodeRate(numerator: number): void;
  depuncture(input: number, count: number, output: number): number;
  decodeBlock(softBits: number, bytes: number, marker: number, output: number): void;
  decodeCleanBlock(softBits: number, bytes: number, marker: number, output: number, position: number): number;
  countChannelErrors(softBits: number, decoded: number, bytes: number, marker: number): number;
}

const BYTES = 204;
const SYNC = 0x47;
const PUNCTURED = -128;
/** For a signal of ±24, a level of noise at which each rate starts to fail. */
const NOISE = { "1/2": 19, "2/3": 15, "3/4": 13.5, "5/6": 12, "7/8": 11 };

describe.each(CODE_RATES)("the inner code at rate %s", (rate) => {
  const kernel = loadKernel<Exports>("fec");
  const [inputAddress, softAddress, outputAddress] = [500, 16 * BYTES, BYTES].map((bytes) => kernel.allocate(bytes));
  const soft = new Int8Array(kernel.memory.buffer, softAddress, 16 * BYTES);
  const output = new Uint8Array(kernel.memory.buffer, outputAddress, BYTES);
  const random = seededRandom(171);
  const gaussian = () => Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
  kernel.setCodeRate(parseFraction(rate).numerator);

  /** Leaves a random block's soft bits in the kernel. */
  function send(block: number, noise: number, amplitude = 24) {
    const bytes = random.bytes(BYTES).fill(SYNC, -1);
    convolve(bytes, SYNC).forEach((bit, index) => {
      const value = Math.max(-127, Math.min(127, Math.round(amplitude * (1 - 2 * bit) + noise * gaussian())));
      soft[index] = isSent(rate, 16 * BYTES * block + index) ? value : PUNCTURED;
    });
    return bytes;
  }

  /** The sum of the soft bits that a block contradicts. */
  const cost = (bytes: Uint8Array, received: Int8Array) =>
    convolve(bytes, SYNC).reduce((sum, bit, index) => sum + Math.max(0, (2 * bit - 1) * received[index]), 0);

  it("puts soft bits back where table 3-4 took them from", () => {
    const input = new Int8Array(kernel.memory.buffer, inputAddress, 480);
    input.set(random.bytes(480));
    input[5] = -128;
    const written = kernel.depuncture(inputAddress, 480, softAddress);
    const { numerator, denominator } = parseFraction(rate);
    let next = 0;
    const expected = Int8Array.from({ length: (960 * numerator) / denominator }, (_, index) =>
      isSent(rate, index) ? Math.max(input[next++], -127) : PUNCTURED,
    );
    expect(soft.slice(0, written)).toEqual(expected);
  });

  it("finds as likely a path as a floating-point decoder, even where that is the wrong one", () => {
    let wrongBlocks = 0;
    for (let block = 0; block < 16; block++) {
      const sent = send(block, NOISE[rate]);
      const received = soft.map((value) => (value === PUNCTURED ? 0 : value));
      kernel.decodeBlock(softAddress, BYTES, SYNC, outputAddress);
      expect(cost(output, received)).toBe(cost(viterbi(received, SYNC), received));
      if (output.some((byte, index) => byte !== sent[index])) wrongBlocks++;
    }
    expect(wrongBlocks).toBeGreaterThan(0);
  });

  it("corrects lone errors at full scale, where the path metrics saturate", () => {
    const sent = send(0, 0, 127);
    for (let index = 200; index < soft.length; index += 401) if (soft[index] !== PUNCTURED) soft[index] *= -1;
    kernel.decodeBlock(softAddress, BYTES, SYNC, outputAddress);
    expect(output).toEqual(sent);
  });

  it("takes the short cut for a clean block at any place in the pattern, and never with a wrong sign", () => {
    for (let block = 0; block < 70; block++) {
      const sent = send(block, 1);
      expect(kernel.decodeCleanBlock(softAddress, BYTES, SYNC, outputAddress, block * BYTES)).toBe(1);
      expect(output).toEqual(sent);
      const step = block % 2 ? random.integer(0, 8 * BYTES - 1) : 8 * BYTES - 1 - (block % 9);
      soft[soft[2 * step] === PUNCTURED ? 2 * step + 1 : 2 * step] *= -1;
      expect(kernel.decodeCleanBlock(softAddress, BYTES, SYNC, outputAddress, block * BYTES)).toBe(0);
    }
  });

  it("counts the bits that were sent, and those with the wrong sign", () => {
    const sent = send(0, 20);
    output.set(sent);
    const bits = [...convolve(sent, SYNC)].flatMap((bit, index) => (isSent(rate, index) ? [[bit, soft[index]]] : []));
    const wrong = bits.filter(([bit, value]) => value < 0 !== (bit === 1));
    const counts = kernel.countChannelErrors(softAddress, outputAddress, BYTES, SYNC);
    expect([counts >> 16, counts & 0xffff]).toEqual([bits.length, wrong.length]);
  });
});
