// The transmission parameters of ISDB-T and ISDB-Tmm, ARIB STD-B46 chapters 2 and 3.

export const MODES = [1, 2, 3] as const;
export const GUARDS = ["1/4", "1/8", "1/16", "1/32"] as const;
/** The width of the channel in MHz. The signal is the same in each, only faster. */
export const BANDWIDTHS = [6, 7, 8] as const;
/** These two are in the order of their TMCC codes. */
export const MODULATIONS = ["DQPSK", "QPSK", "16QAM", "64QAM"] as const;
export const CODE_RATES = ["1/2", "2/3", "3/4", "5/6", "7/8"] as const;
export const LAYER_NAMES = ["a", "b", "c"] as const;

export type Mode = (typeof MODES)[number];
export type Guard = (typeof GUARDS)[number];
export type Bandwidth = (typeof BANDWIDTHS)[number];
export type Modulation = (typeof MODULATIONS)[number];
export type CodeRate = (typeof CODE_RATES)[number];
export type LayerName = (typeof LAYER_NAMES)[number];

export const SYMBOLS_PER_FRAME = 204;
export const WIDE_SEGMENTS = 13;
export const BITS_PER_CARRIER: Readonly<Record<Modulation, number>> = { DQPSK: 2, QPSK: 2, "16QAM": 4, "64QAM": 6 };

/** The shape of the OFDM symbol. */
export interface Ofdm {
  readonly mode: Mode;
  readonly guard: Guard;
  readonly bandwidth: Bandwidth;
}

export interface Layer {
  readonly segments: number;
  readonly modulation: Modulation;
  readonly rate: CodeRate;
  /** The time interleaving length I: one of `interleavingLengths(mode)`. */
  readonly interleaving: number;
}

/** Layers A, B and C, as many as are used. Their segments add up to 13, or to 1 for the one-segment type. */
export interface Hierarchy {
  /** Layer A is segment 0, and can be received alone. */
  readonly partial: boolean;
  readonly layers: readonly Layer[];
}

export function parseFraction(text: Guard | CodeRate): { numerator: number; denominator: number } {
  const [numerator = 1, denominator = 1] = text.split("/").map(Number);
  return { numerator, denominator };
}

/** In the order of their TMCC codes. The last belongs to ISDB-Tsb. */
export function interleavingLengths(mode: Mode): number[] {
  return [0, 4, 8, 16, 32].map((length) => length >> (mode - 1));
}

/** Pilots included. */
export function carriersPerSegment(mode: Mode): number {
  return 108 << (mode - 1);
}

export function segmentWidthHz(bandwidth: Bandwidth): number {
  return (bandwidth * 1e6) / 14;
}

export function carrierSpacingHz({ mode, bandwidth }: Omit<Ofdm, "guard">): number {
  return segmentWidthHz(bandwidth) / carriersPerSegment(mode);
}

/** The guard interval included. */
export function symbolSeconds(ofdm: Ofdm): number {
  return (1 + 1 / parseFraction(ofdm.guard).denominator) / carrierSpacingHz(ofdm);
}

/** Tables 2-3 and 2-4. */
export function packetsPerFrame(mode: Mode, { segments, modulation, rate }: Layer): number {
  const { numerator, denominator } = parseFraction(rate);
  return (segments * (12 << (mode - 1)) * BITS_PER_CARRIER[modulation] * numerator) / denominator;
}

export function segmentCount({ layers }: Hierarchy): number {
  return layers.reduce((sum, { segments }) => sum + segments, 0);
}

/** A bit for each segment number that is modulated differentially. */
export function differentialMask({ layers }: Hierarchy): number {
  const segments = layers.flatMap((layer) =>
    Array.from({ length: layer.segments }, () => layer.modulation === "DQPSK"),
  );
  return segments.reduce((mask, differential, segment) => (differential ? mask | (1 << segment) : mask), 0);
}

/** Why the standard does not allow a hierarchy, or undefined if it does. */
export function hierarchyProblem(mode: Mode, hierarchy: Hierarchy): string | undefined {
  const { partial, layers } = hierarchy;
  const total = segmentCount(hierarchy);
  if (layers.length > LAYER_NAMES.length) return "there are three layers at most";
  if (layers.some(({ segments }) => segments < 1)) return "a layer needs at least one segment";
  if (total !== WIDE_SEGMENTS && total !== 1) return `the layers have ${total} segments, and must have 13 or 1`;
  if (partial && (total === 1 || layers[0]?.segments !== 1))
    return "partial reception needs a layer A of one segment in 13";
  if (layers.some(({ interleaving }) => !interleavingLengths(mode).includes(interleaving))) {
    return `the interleaving lengths of mode ${mode} are ${interleavingLengths(mode).join(", ")}`;
  }
  const differential = layers.slice(partial ? 1 : 0).map(({ modulation }) => modulation === "DQPSK");
  if (differential.some((is, index) => is && differential[index - 1] === false))
    return "DQPSK layers must come before coherent ones";
  return undefined;
}
