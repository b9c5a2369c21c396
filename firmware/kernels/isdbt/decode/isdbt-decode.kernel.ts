// The layer decoder of ISDB-T: equalised symbols in, packets out. The host writes a symbol to `symbolAddress`, loads it,
// and has each layer decode it in turn. It must pass only parameters that the standard allows.

import { allocate } from "../../common/memory";
import { Layout, MAX_CARRIERS, PILOT_PHASES } from "../layout";
import { CELL_BYTES, MAX_CELLS, packCells } from "../cells";
import { Demapper } from "./demapper";
import { Layer, RECORDS } from "./layer";

export { allocate, packCells };

const LAYOUT = new Layout();
const LAYERS: StaticArray<Layer> = [new Layer(), new Layer(), new Layer()];
const CARRIERS: usize = allocate(MAX_CARRIERS * CELL_BYTES);
/** For each phase of the scattered pilots, the carrier of each data cell. */
const MAP_BYTES: i32 = MAX_CELLS * sizeof<u16>();
const MAPS: usize = allocate(PILOT_PHASES * MAP_BYTES);

let currentMap: usize = MAPS;

export function symbolAddress(): usize {
  return CARRIERS;
}

export function recordsAddress(): usize {
  return RECORDS;
}

export function mapAddress(symbol: i32): usize {
  return MAPS + (symbol & (PILOT_PHASES - 1)) * MAP_BYTES;
}

export function configure(mode: i32, segments: i32, partial: bool, differentialMask: u32): void {
  LAYOUT.configure(mode, segments, partial, differentialMask);
  for (let phase = 0; phase < PILOT_PHASES; phase++) LAYOUT.mapCells(phase, mapAddress(phase));
}

export function startLayer(
  layer: i32,
  firstSegment: i32,
  segments: i32,
  bitsPerCell: i32,
  rateNumerator: i32,
  interleaving: i32,
  symbol: i32,
): void {
  const segmentCells = LAYOUT.segmentDataCarriers;
  LAYERS[layer].start(firstSegment, segments, segmentCells, bitsPerCell, rateNumerator, interleaving, symbol);
}

/** `symbol` is its number in the frame. */
export function loadSymbol(symbol: i32): void {
  currentMap = mapAddress(symbol);
}

/** Loads a symbol of which nothing is known. */
export function loadErasures(): void {
  memory.fill(CARRIERS, 0, MAX_CARRIERS * CELL_BYTES);
}

/** Returns the number of packets that the loaded symbol completes, whose records are at `recordsAddress`. */
export function decodeLayer(layer: i32): i32 {
  return LAYERS[layer].decode(CARRIERS, mapOf(layer));
}

/** Sets `signalPower` and `errorPower` from the loaded symbol. */
export function measureLayer(layer: i32): void {
  LAYERS[layer].meter.measure(CARRIERS, mapOf(layer));
}

export function signalPower(layer: i32): f32 {
  return LAYERS[layer].meter.signalPower;
}

export function errorPower(layer: i32): f32 {
  return LAYERS[layer].meter.errorPower;
}

export function pointsAddress(layer: i32): usize {
  return LAYERS[layer].meter.points;
}

export function pointCount(layer: i32): i32 {
  return LAYERS[layer].meter.pointCount;
}

function mapOf(layer: i32): usize {
  return currentMap + LAYERS[layer].firstCell * sizeof<u16>();
}

/** For tests: the soft bits of one symbol of packed cells, on their own. */
export function demapAlone(cells: usize, count: i32, bitsPerCell: i32, scale: f32, softBits: usize): void {
  const demapper = new Demapper();
  demapper.start(count, bitsPerCell);
  demapper.run(cells, scale, softBits);
}
