// One layer of ARIB STD-B46 clauses 3.3 to 3.11.1, a bit at a time, with every delay as the standard draws it.
import {
  BITS_PER_CARRIER,
  packetsPerFrame,
  type Layer,
  type Mode,
} from "../../../firmware/signalling/arib/transmission.ts";
import { reedSolomonEncode } from "./reed-solomon.ts";

/** Table 3-4. */
const PUNCTURING = {
  "1/2": ["1", "1"],
  "2/3": ["10", "11"],
  "3/4": ["101", "110"],
  "5/6": ["10101", "11010"],
  "7/8": ["1000101", "1111010"],
};
/** Table 3-8, by interleaving length. */
const ADJUSTMENT_SYMBOLS = { 0: 0, 1: 109, 2: 14, 4: 28, 8: 56, 16: 112 };
/** Table 3-6, by b0 and b1. */
const EIGHTH_TURNS = [
  [1, -1],
  [3, -3],
];

function dispersed(packets: Uint8Array, perFrame: number) {
  const bytes: number[] = [];
  let register: number[] = [];
  for (let index = 0; index < packets.length / 188; index++) {
    if (index % perFrame === 0) register = [..."100101010000000"].map(Number);
    for (const byte of [...reedSolomonEncode(packets.subarray(index * 188, index * 188 + 188), 16).subarray(1), 0]) {
      let mask = 0;
      for (let bit = 0; bit < 8; bit++) {
        register.unshift(register[13] ^ register.pop());
        mask = 2 * mask + register[0];
      }
      bytes.push(byte ^ mask);
    }
    bytes[bytes.length - 1] = 0x47;
  }
  return bytes;
}

function convolved(bytes: number[], rate: Layer["rate"]) {
  const [sendX, sendY] = PUNCTURING[rate];
  const bit = (n: number) => (n < 0 ? 0 : (bytes[n >> 3] >> (7 - (n & 7))) & 1);
  const coded: number[] = [];
  for (let n = 0; n < bytes.length * 8; n++) {
    if (sendX[n % sendX.length] === "1") coded.push(bit(n) ^ bit(n - 1) ^ bit(n - 2) ^ bit(n - 3) ^ bit(n - 6));
    if (sendY[n % sendY.length] === "1") coded.push(bit(n) ^ bit(n - 2) ^ bit(n - 3) ^ bit(n - 5) ^ bit(n - 6));
  }
  return coded;
}

/**
 * Returns the value of a data cell in a symbol, which is counted from the first OFDM frame. For DQPSK that is its ratio
 * to the same cell of the symbol before.
 */
export function modulateLayer(mode: Mode, layer: Layer, packets: Uint8Array) {
  const perFrame = packetsPerFrame(mode, layer);
  const cells = layer.segments * (96 << (mode - 1));
  const width = BITS_PER_CARRIER[layer.modulation];
  const plain = dispersed(packets, perFrame);
  const interleaved = plain.map((_, n) => plain[n - (perFrame - 11) * 204 - (n % 12) * 17 * 12] ?? 0);
  const coded = convolved(interleaved, layer.rate);
  return (symbol: number, cell: number) => {
    const delay = ADJUSTMENT_SYMBOLS[layer.interleaving] + layer.interleaving * ((cell * 5) % 96);
    const place = (symbol + 2 - delay) * cells + cell - (2 * cells - 120);
    const bits = Array.from({ length: width }, (_, j) => coded[(place - (120 * j) / (width - 1)) * width + j]);
    const [s0, s1, s2, s3, s4, s5] = bits.map((bit) => 1 - 2 * bit);
    const angle = (EIGHTH_TURNS[bits[0]][bits[1]] * Math.PI) / 4;
    return {
      DQPSK: [Math.cos(angle), Math.sin(angle)],
      QPSK: [s0, s1].map((level) => level / Math.sqrt(2)),
      "16QAM": [s0 * (2 + s2), s1 * (2 + s3)].map((level) => level / Math.sqrt(10)),
      "64QAM": [s0 * (4 + s2 * (2 + s4)), s1 * (4 + s3 * (2 + s5))].map((level) => level / Math.sqrt(42)),
    }[layer.modulation];
  };
}
