// The ISDB-T and ISDB-Tmm modulator. The host makes a synthesiser, a framer for each connected signal and a coder for
// each layer, and holds them by address. `re` and `im` are where a signal's lowest carrier lies in the spectrum.
import { Framer } from "./framer";
import { LayerCoder } from "./layer-coder";
import { Synthesiser } from "./synthesiser";

export { allocate } from "../../common/memory";
export { rotate } from "../../dsp/rotate";

export function newSynthesiser(size: i32, guard: i32, taper: i32, gain: f32): Synthesiser {
  return new Synthesiser(size, guard, taper, gain);
}

export function spectrumOf(synthesiser: Synthesiser): usize {
  return synthesiser.spectrum;
}

export function samplesOf(synthesiser: Synthesiser): usize {
  return synthesiser.samples;
}

export function synthesise(synthesiser: Synthesiser): void {
  synthesiser.run();
}

export function newFramer(mode: i32, segments: i32, place: i32): Framer {
  return new Framer(mode, segments, place);
}

export function arrange(framer: Framer, partial: bool, differentialMask: u32): void {
  framer.arrange(partial, differentialMask);
}

export function carriersOf(framer: Framer, symbol: i32, segment: i32): usize {
  return framer.carriersOf(symbol, segment);
}

export function referenceAt(framer: Framer, carrier: i32): f32 {
  return framer.referenceAt(carrier);
}

export function writePilots(framer: Framer, symbol: i32, signs: u32, re: usize, im: usize): void {
  framer.writePilots(symbol, signs, re, im);
}

export function newLayer(cells: i32, cellBits: i32, differential: bool, period: i32, interleaving: i32): LayerCoder {
  return new LayerCoder(cells, cellBits, differential, period, interleaving);
}

export function loadPackets(layer: LayerCoder, packets: usize): void {
  layer.outer.load(packets);
}

export function writeLayer(layer: LayerCoder, framer: Framer, segment: i32, symbol: i32, re: usize, im: usize): void {
  layer.run(symbol, framer.carriersOf(symbol, segment), re, im);
}
