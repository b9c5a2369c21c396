import fc from "fast-check";
import {
  BANDWIDTHS,
  CODE_RATES,
  GUARDS,
  hierarchyProblem,
  interleavingLengths,
  MODES,
  MODULATIONS,
  type Layer,
  type Mode,
} from "../../firmware/signalling/arib/transmission.ts";

/** The C/N in dB that a reference receiver needs on a Gaussian channel (ARIB STD-B21), for each of `CODE_RATES`. */
export const REFERENCE_CN = {
  DQPSK: [6.2, 7.7, 8.7, 9.6, 10.4],
  QPSK: [4.9, 6.6, 7.5, 8.5, 9.1],
  "16QAM": [11.5, 13.5, 14.6, 15.6, 16.2],
  "64QAM": [16.5, 18.7, 20.1, 21.3, 22.0],
};

export const referenceCn = ({ modulation, rate }: Pick<Layer, "modulation" | "rate">) =>
  REFERENCE_CN[modulation][CODE_RATES.indexOf(rate)];

export const anyOfdm = fc.record({
  mode: fc.constantFrom(...MODES),
  guard: fc.constantFrom(...GUARDS),
  bandwidth: fc.constantFrom(...BANDWIDTHS),
});

/** Any legal hierarchy over the given numbers of segments. */
export function anyHierarchy(mode: Mode, splits: fc.Arbitrary<number[]>, partial = fc.boolean()) {
  const anyLayer = (segments: number) =>
    fc.record({
      segments: fc.constant(segments),
      modulation: fc.constantFrom(...MODULATIONS),
      rate: fc.constantFrom(...CODE_RATES),
      interleaving: fc.constantFrom(...interleavingLengths(mode).slice(0, 4)),
    });
  return fc
    .record({ partial, layers: splits.chain((counts) => fc.tuple(...counts.map(anyLayer))) })
    .filter((hierarchy) => !hierarchyProblem(mode, hierarchy));
}

/** 13 segments in one, two or three layers. */
export const anySplit = fc
  .uniqueArray(fc.oneof(fc.constant(1), fc.integer({ min: 1, max: 12 })), { maxLength: 2 })
  .map((cuts) => {
    const edges = [0, ...cuts.sort((a, b) => a - b), 13];
    return edges.slice(1).map((edge, index) => edge - edges[index]);
  });
