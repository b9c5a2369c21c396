// From equalised OFDM symbols to transport packets: ARIB STD-B46 clauses 3.2 to 3.11, undone.
//
// The model receiver puts packets out in the order in which their last cells arrive. Decoding each symbol's layers in
// the order A, B, C gives that order, without the null packets that fill its multiplex frame.

import {
  BITS_PER_CARRIER,
  carriersPerSegment,
  differentialMask,
  hierarchyProblem,
  LAYER_NAMES,
  packetsPerFrame,
  parseFraction,
  segmentCount,
  SYMBOLS_PER_FRAME,
  type Layer,
  type LayerName,
  type Mode,
} from "../../signalling/arib/transmission.ts";
import { emptyTally, type LayerStatistics, type Tally } from "../radio/statistics.ts";
import { PACKET_BYTES } from "../mux/packets.ts";
import { loadKernel } from "../kernel.ts";
import { LayerRun } from "./layer-run.ts";
import { PacketMerger, type DecodedPackets } from "./packet-merger.ts";
import type { Reception, SymbolBatch } from "./symbol-batch.ts";

export type { DecodedPackets, LayerStatistics };

interface Exports {
  symbolAddress(): number;
  recordsAddress(): number;
  configure(mode: number, segments: number, partial: boolean, differentialMask: number): void;
  startLayer(
    layer: number,
    firstSegment: number,
    segments: number,
    bitsPerCell: number,
    rateNumerator: number,
    interleaving: number,
    symbol: number,
  ): void;
  loadSymbol(symbol: number): void;
  loadErasures(): void;
  decodeLayer(layer: number): number;
  measureLayer(layer: number): void;
  signalPower(layer: number): number;
  errorPower(layer: number): number;
  pointsAddress(layer: number): number;
  pointCount(layer: number): number;
}

/** A layer and where it lies. It carries on through a change of reception that leaves all of this alone. */
interface PlacedLayer extends Layer {
  readonly index: number;
  readonly firstSegment: number;
}

interface ActiveLayer {
  readonly placed: PlacedLayer;
  readonly run: LayerRun;
  readonly tally: Tally;
}

/** A packet and three 32-bit counts. */
const RECORD_BYTES = PACKET_BYTES + 12;
const LONGEST_TIME_DELAY = 95;
const BIT_INTERLEAVING_SYMBOLS = 2;
const BYTE_INTERLEAVING_PACKETS = 12;
/** On a still channel, the reference for DQPSK adds a third to the noise of the symbol. */
const DIFFERENTIAL_NOISE_GAIN = 4 / 3;

export class LayerDecoder {
  private readonly kernel = loadKernel<Exports>("isdbt-decode");
  private readonly symbol = new Uint32Array(this.kernel.memory.buffer, this.kernel.symbolAddress());
  private readonly records = new Uint8Array(this.kernel.memory.buffer, this.kernel.recordsAddress());
  private readonly recordFields = new DataView(this.kernel.memory.buffer, this.kernel.recordsAddress());
  private readonly merger = new PacketMerger();
  private readonly tallies = LAYER_NAMES.map(emptyTally);
  private layers: ActiveLayer[] = [];
  private reception: Reception | undefined;
  private nextSymbol = 0;

  /** With `wanted`, only that layer is decoded. */
  constructor(private readonly wanted?: LayerName) {}

  /** For layers A, B and C, as they stand now. */
  get statistics(): readonly LayerStatistics[] {
    return this.tallies.map((tally) => ({ ...tally }));
  }

  /** A packet that could not be corrected has its transport error bit set. Throws if the batch is not a legal one. */
  decode(batch: SymbolBatch): DecodedPackets {
    const { reception, firstSymbol, count, cells } = batch;
    const symbolLength = reception.segments * carriersPerSegment(reception.mode);
    if (cells.length < count * symbolLength) throw new RangeError(`The batch has too few cells for ${count} symbols.`);
    if (!Number.isInteger(firstSymbol) || firstSymbol < 0 || firstSymbol >= SYMBOLS_PER_FRAME) {
      throw new RangeError(`A frame has no symbol ${firstSymbol}.`);
    }
    if (this.reception && sameReception(reception, this.reception)) this.bridgeGap(batch);
    else this.changeReception(batch);

    for (let index = 0; index < count; index++) {
      this.symbol.set(cells.subarray(index * symbolLength, (index + 1) * symbolLength));
      this.kernel.loadSymbol(firstSymbol + index);
      for (const layer of this.layers) {
        this.measure(layer);
        this.decodeSymbol(layer);
      }
    }
    this.nextSymbol = (firstSymbol + count) % SYMBOLS_PER_FRAME;
    return this.merger.take();
  }

  /** The good packets that are still in the de-interleavers. A later batch starts afresh. */
  finish(): DecodedPackets {
    this.flush(this.layers);
    this.layers = [];
    this.reception = undefined;
    return this.merger.take();
  }

  /** Up to 256 recent points of a layer, as real and imaginary parts in turn. None if it is not being decoded. */
  constellation(layer: number): Float32Array {
    if (!this.layers.some(({ placed }) => placed.index === layer)) return new Float32Array();
    const { kernel } = this;
    return new Float32Array(kernel.memory.buffer, kernel.pointsAddress(layer), 2 * kernel.pointCount(layer)).slice();
  }

  private changeReception({ reception, firstSymbol }: SymbolBatch): void {
    const { mode, guard, hierarchy, segments } = reception;
    const placedLayers = placeLayers(reception).filter(
      ({ index }) => this.wanted === undefined || this.wanted === LAYER_NAMES[index],
    );
    const continuous =
      this.reception?.mode === mode && this.reception.guard === guard && this.nextSymbol === firstSymbol;
    const kept = this.layers.filter((old) => continuous && placedLayers.some((placed) => alike(placed, old.placed)));
    this.flush(this.layers.filter((old) => !kept.includes(old)));

    this.reception = reception;
    this.kernel.configure(mode, segments, hierarchy.partial, differentialMask(hierarchy));
    this.layers = placedLayers.map(
      (placed) => kept.find((old) => old.placed.index === placed.index) ?? this.startLayer(placed, mode, firstSymbol),
    );
  }

  private startLayer(placed: PlacedLayer, mode: Mode, symbol: number): ActiveLayer {
    const { index, firstSegment, segments, modulation, rate, interleaving } = placed;
    const { numerator } = parseFraction(rate);
    this.kernel.startLayer(
      index,
      firstSegment,
      segments,
      BITS_PER_CARRIER[modulation],
      numerator,
      interleaving,
      symbol,
    );
    const depth =
      LONGEST_TIME_DELAY * interleaving +
      BIT_INTERLEAVING_SYMBOLS +
      Math.ceil((BYTE_INTERLEAVING_PACKETS * SYMBOLS_PER_FRAME) / packetsPerFrame(mode, placed));
    const tally = (this.tallies[index] ??= emptyTally());
    return { placed, tally, run: new LayerRun(index, depth, this.merger, tally) };
  }

  /** Feeds erasures up to the batch. Once the de-interleavers hold nothing else, whole frames of them are left out. */
  private bridgeGap({ firstSymbol, missedSymbols }: SymbolBatch): void {
    const depth = Math.max(0, ...this.layers.map(({ run }) => run.depth));
    const least = missedSymbols > 0 ? Math.min(Math.ceil(missedSymbols), depth) : 0;
    const reached = (this.nextSymbol + least) % SYMBOLS_PER_FRAME;
    const erasures = least + ((firstSymbol - reached + SYMBOLS_PER_FRAME) % SYMBOLS_PER_FRAME);
    if (erasures > 0) this.kernel.loadErasures();
    for (let symbol = 0; symbol < erasures; symbol++) for (const layer of this.layers) this.decodeSymbol(layer);
  }

  private flush(layers: readonly ActiveLayer[]): void {
    this.kernel.loadErasures();
    for (const { run } of layers) run.beginFlush();
    for (let left = layers; left.length > 0; left = left.filter(({ run }) => !run.ended)) {
      for (const layer of left) this.decodeSymbol(layer);
    }
  }

  private measure({ placed: { index, modulation }, tally }: ActiveLayer): void {
    this.kernel.measureLayer(index);
    tally.signalPower += this.kernel.signalPower(index);
    tally.errorPower += this.kernel.errorPower(index) / (modulation === "DQPSK" ? DIFFERENTIAL_NOISE_GAIN : 1);
  }

  private decodeSymbol({ placed, run }: ActiveLayer): void {
    const end = this.kernel.decodeLayer(placed.index) * RECORD_BYTES;
    for (let record = 0; record < end; record += RECORD_BYTES) {
      const fields = record + PACKET_BYTES;
      run.accept(this.records.subarray(record, fields), {
        bitErrors: this.recordFields.getInt32(fields, true),
        codedBits: this.recordFields.getInt32(fields + 4, true),
        codedBitErrors: this.recordFields.getInt32(fields + 8, true),
      });
    }
    run.endSymbol();
  }
}

/** The layers that are within the received segments. The kernel trusts these, so they are checked here. */
function placeLayers({ mode, hierarchy, segments }: Reception): PlacedLayer[] {
  const problem = hierarchyProblem(mode, hierarchy);
  if (problem) throw new RangeError(`The layers cannot be decoded: ${problem}.`);
  if (segments !== segmentCount(hierarchy) && !(segments === 1 && hierarchy.partial)) {
    throw new RangeError(`The layers cannot be decoded from ${segments} of their segments.`);
  }
  return hierarchy.layers
    .map((layer, index, layers) => {
      const firstSegment = segmentCount({ ...hierarchy, layers: layers.slice(0, index) });
      return { ...layer, index, firstSegment };
    })
    .filter(({ firstSegment }) => firstSegment < segments);
}

function alike(one: PlacedLayer, other: PlacedLayer): boolean {
  return one.index === other.index && one.firstSegment === other.firstSegment && sameLayer(one, other);
}

function sameLayer(one: Layer, other: Layer | undefined): boolean {
  return (
    one.segments === other?.segments &&
    one.modulation === other.modulation &&
    one.rate === other.rate &&
    one.interleaving === other.interleaving
  );
}

function sameReception(one: Reception, other: Reception): boolean {
  return (
    one.mode === other.mode &&
    one.guard === other.guard &&
    one.segments === other.segments &&
    one.hierarchy.partial === other.hierarchy.partial &&
    one.hierarchy.layers.length === other.hierarchy.layers.length &&
    one.hierarchy.layers.every((layer, index) => sameLayer(layer, other.hierarchy.layers[index]))
  );
}
