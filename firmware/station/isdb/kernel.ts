import { loadKernel, type Kernel } from "../../runtime/kernel.ts";

/** Synthesisers, framers and layers are addresses. Making one, like `allocate`, may grow the memory. */
interface Exports {
  allocate(bytes: number): number;
  rotate(re: number, im: number, toRe: number, toIm: number, count: number, turns: number, step: number): void;
  newSynthesiser(size: number, guard: number, taper: number, gain: number): number;
  spectrumOf(synthesiser: number): number;
  samplesOf(synthesiser: number): number;
  synthesise(synthesiser: number): void;
  newFramer(mode: number, segments: number, place: number): number;
  arrange(framer: number, partial: boolean, differentialMask: number): void;
  carriersOf(framer: number, symbol: number, segment: number): number;
  referenceAt(framer: number, carrier: number): number;
  writePilots(framer: number, symbol: number, signs: number, re: number, im: number): void;
  newLayer(cells: number, cellBits: number, differential: boolean, period: number, interleaving: number): number;
  loadPackets(layer: number, packets: number): void;
  writeLayer(layer: number, framer: number, segment: number, symbol: number, re: number, im: number): void;
}

export type TransmitKernel = Kernel<Exports>;

export function loadTransmitKernel(): TransmitKernel {
  return loadKernel<Exports>("isdbt-transmit");
}
