// A plain ISDB-T transmitter from packets to equalised carriers: ARIB STD-B46 clauses 3.3 to 3.11.
// It sends the same few frames round and round, so that each delay is only an index, and its interleavers are always full.

import type { Reception, SymbolBatch } from "../../../firmware/runtime/isdb/symbol-batch.ts";
import { loadKernel } from "../../../firmware/runtime/kernel.ts";
import {
  BITS_PER_CARRIER,
  carriersPerSegment,
  differentialMask,
  packetsPerFrame,
  type Layer,
} from "../../../firmware/signalling/arib/transmission.ts";
import { seededRandom } from "../random.ts";
import { convolve, isSent } from "./convolutional.ts";
import { reedSolomonEncode } from "./reed-solomon.ts";

const modulo = (value: number, period: number) => ((value % period) + period) % period;

/** Changes a Reed-Solomon code word before it is sent. */
export type Damage = (word: Uint8Array, index: number) => void;

/** The bytes that go into the inner code. */
export function outerCode(packets: readonly Uint8Array[], perFrame: number, damage?: Damage) {
  const stream = new Uint8Array(packets.length * 204);
  let register: number[] = [];
  packets.forEach((packet, index) => {
    if (index % perFrame === 0) register = [..."100101010000000"].map(Number);
    const word = reedSolomonEncode(packet, 16);
    damage?.(word, index);
    for (let byte = 0; byte < 204; byte++) {
      let mask = 0;
      for (let bit = 0; bit < 8; bit++) {
        register.unshift(register[13] ^ register[14]);
        register.pop();
        mask = (mask << 1) | register[0];
      }
      stream[index * 204 + byte] = byte === 203 ? 0x47 : word[byte + 1] ^ mask;
    }
  });
  // With the delay adjustment, less a whole frame, the longest branch is on time and the others are early.
  return stream.map((_, index) => stream[(index + (11 - (index % 12)) * 204) % stream.length]);
}

/** The position on one axis of the bits that belong to it, where the constellation has a mean power of 1. */
export function level(bits: readonly number[]) {
  const unscaled = bits.reduceRight((sum, bit, index) => (1 - 2 * bit) * (2 ** (bits.length - 1 - index) + sum), 0);
  return unscaled / Math.sqrt((2 * (4 ** bits.length - 1)) / 3);
}

/** Real and imaginary parts in turn, before the time interleaver. */
function modulate(bytes: Uint8Array, { modulation, rate }: Layer) {
  const coded = convolve(bytes, 0x47).filter((_, index) => isSent(rate, index));
  const width = BITS_PER_CARRIER[modulation];
  const cells = coded.length / width;
  const levels = Array.from({ length: 2 ** (width / 2) }, (_, value) =>
    level(Array.from({ length: width / 2 }, (_, bit) => (value >> bit) & 1)),
  );
  return new Float32Array(2 * cells).map((_, index) => {
    let value = 0;
    for (let bit = index & 1; bit < width; bit += 2) {
      const cell = (index >> 1) + 120 - (120 * bit) / (width - 1);
      value |= coded[(cell % cells) * width + bit] << (bit >> 1);
    }
    return levels[value];
  });
}

interface LayoutExports {
  configure(mode: number, segments: number, partial: boolean, differentialMask: number): void;
  mapAddress(symbol: number): number;
}

/** The carrier of each data cell, for each phase of the pilots. */
function carrierMaps({ mode, segments, hierarchy }: Reception) {
  const kernel = loadKernel<LayoutExports>("isdbt-decode");
  kernel.configure(mode, segments, hierarchy.partial, differentialMask(hierarchy));
  const cells = segments * (96 << (mode - 1));
  return [0, 1, 2, 3].map((phase) => new Uint16Array(kernel.memory.buffer, kernel.mapAddress(phase), cells).slice());
}

const packer = loadKernel("isdbt-decode");
const [PLANES, PACKED] = [12, 4].map((bytes) => packer.allocate(bytes * 13 * 432));

/** Packs symbols, each given as planes of real parts, imaginary parts and weights. */
export function packSymbols(planes: Float32Array, count: number) {
  const cells = new Uint32Array(planes.length / 3);
  const carriers = cells.length / count;
  for (let first = 0; first < cells.length; first += carriers) {
    new Float32Array(packer.memory.buffer, PLANES).set(planes.subarray(3 * first, 3 * (first + carriers)));
    packer.packCells(PLANES, carriers, PACKED);
    cells.set(new Uint32Array(packer.memory.buffer, PACKED, carriers), first);
  }
  return cells;
}

/** The power of the noise on a carrier in a symbol. */
export type NoisePower = (symbol: number, carrier: number) => number;

export class ReferenceSignal {
  /** For each layer, the packets of one round. Bytes 4 and 5 of a packet are its index. */
  readonly packets: Uint8Array[][];
  private readonly layers: readonly Layer[];
  private readonly points: Float32Array[];
  private readonly maps: Uint16Array[];
  private readonly random = seededRandom(1);

  constructor(
    readonly reception: Reception,
    private readonly frames: number,
    damage?: Damage,
  ) {
    const { mode, hierarchy, segments } = reception;
    this.layers = hierarchy.layers.slice(0, segments === 1 ? 1 : undefined);
    this.packets = this.layers.map((layer, number) =>
      Array.from({ length: frames * packetsPerFrame(mode, layer) }, (_, index) => {
        const packet = this.random.bytes(188);
        packet.set([0x47, number, layer.segments, 0x10, index >> 8, index & 0xff]);
        return packet;
      }),
    );
    this.points = this.layers.map((layer, number) =>
      modulate(outerCode(this.packets[number], packetsPerFrame(mode, layer), damage), layer),
    );
    this.maps = carrierMaps(reception);
  }

  /** Symbols `start` up to `end`, counted from the start of a round. */
  *batches(start: number, end: number, noise: NoisePower = () => 1e-4, missedSymbols = 0): Generator<SymbolBatch> {
    const { reception } = this;
    const length = 3 * reception.segments * carriersPerSegment(reception.mode);
    for (let symbol = start; symbol < end; missedSymbols = 0) {
      const firstSymbol = symbol % 204;
      const count = Math.min(this.random.integer(1, 40), 204 - firstSymbol, end - symbol);
      // Carriers without data may hold anything.
      const cells = new Float32Array(count * length).fill(NaN);
      for (let index = 0; index < count; index++) {
        this.writeSymbol(symbol++, noise, cells.subarray(index * length, (index + 1) * length));
      }
      yield { reception, firstSymbol, missedSymbols, count, cells: packSymbols(cells, count) };
    }
  }

  private writeSymbol(symbol: number, noise: NoisePower, planes: Float32Array) {
    const carriers = planes.length / 3;
    let firstCell = 0;
    this.layers.forEach(({ segments, interleaving }, number) => {
      const cells = segments * (96 << (this.reception.mode - 1));
      for (let cell = 0; cell < cells; cell++) {
        // With the delay adjustment, less whole frames, the receiver's delay brings each cell back to its own symbol.
        const source = modulo(symbol + interleaving * (95 - ((5 * cell) % 96)), this.frames * 204) * cells + cell;
        const carrier = this.maps[symbol % 4][firstCell + cell];
        const power = noise(symbol, carrier);
        const radius = Math.sqrt(-power * Math.log(1 - this.random.fraction()));
        const angle = 2 * Math.PI * this.random.fraction();
        planes[carrier] = this.points[number][2 * source] + radius * Math.cos(angle);
        planes[carriers + carrier] = this.points[number][2 * source + 1] + radius * Math.sin(angle);
        planes[2 * carriers + carrier] = 1 / power;
      }
      firstCell += cells;
    });
  }
}

/** The max-log likelihood ratio of each bit of one axis, by trying every level. Positive means 0. */
export function likelihoodRatios(position: number, weight: number, bits: number) {
  const nearest = Array.from({ length: bits }, () => [Infinity, Infinity]);
  for (let value = 0; value < 2 ** bits; value++) {
    const label = nearest.map((_, bit) => (value >> bit) & 1);
    const distance = (position - level(label)) ** 2;
    label.forEach((side, bit) => (nearest[bit][side] = Math.min(nearest[bit][side], distance)));
  }
  return nearest.map(([zero, one]) => weight * (one - zero));
}
