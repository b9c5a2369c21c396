/** Loudspeakers in WAV order. A speaker's index is its bit in a WAV channel mask. */
export const SPEAKERS = ["FL", "FR", "FC", "LFE", "BL", "BR", "FLC", "FRC", "BC", "SL", "SR"] as const;
export type Speaker = (typeof SPEAKERS)[number];

/** `off` applies neither dialnorm nor dynamic range control; `line` uses dynrng, and `rf` uses compr. */
export type Loudness = "off" | "line" | "rf";

/** The linear gains with which a stream asks for its centre and surround channels to go into a stereo downmix. */
export interface MixLevels {
  readonly centre: number;
  readonly surround: number;
}

/** What a stream says of its downmixes beyond the plain stereo one. */
export interface MixHints {
  /** The levels for Lt/Rt. */
  readonly matrixed?: MixLevels;
  /** The levels of the stereo pair whose sum is the mono downmix. */
  readonly mono?: MixLevels;
  /** The broadcaster would have Lt/Rt rather than Lo/Ro. */
  readonly prefersMatrixed: boolean;
}

/** What a frame says of its own level. */
export interface Levels {
  /** The level of dialogue as it was coded, in dBFS. */
  readonly dialogueDb?: number;
  /** The linear gain of dynamic range control. Of an AC-3 frame's six, it is the lowest. */
  readonly rangeGain?: number;
}

export type Emphasis = "50/15" | "J.17";

/** One decoded frame. */
export interface AudioBlock {
  /** When its first sample sounds, in seconds on the caller's time line. Undefined until the stream has given a time. */
  readonly time: number | undefined;
  readonly sampleRate: number;
  /** In WAV order, one for each plane. */
  readonly speakers: readonly Speaker[];
  /** Full scale is ±1. */
  readonly planes: readonly Float32Array[];
  /** The two planes are separate programmes, main then sub, and not a stereo pair. */
  readonly dualMono: boolean;
  readonly mixLevels: MixLevels | undefined;
  readonly mixHints?: MixHints;
  readonly levels?: Levels;
  /** Its decoder has already applied the `Loudness` that it was given. */
  readonly hasDialnorm?: boolean;
  /** The pre-emphasis that the planes still have. */
  readonly emphasis?: Emphasis;
  /** It belongs to an AC-3 emergency service. */
  readonly emergency?: boolean;
  /** The frame as it was sent, for a decoder outside the box. */
  readonly coded?: Uint8Array;
  /** The frame could not be decoded, and this stands in for it. */
  readonly damaged: boolean;
}

/** Counters only grow. */
export interface AudioCounters {
  /** Blocks handed out. */
  readonly frames: number;
  /** Frames muted for a CRC or syntax error. */
  readonly damagedFrames: number;
  /** Bytes passed over in the search for a frame. */
  readonly skippedBytes: number;
}

/** Turns an elementary stream into PCM. It reads no clock, and does its work inside `next`. */
export interface AudioDecoder {
  /**
   * Queues bytes, cut anywhere; the caller must leave them unchanged. `time` belongs to the first frame that starts
   * in them, and frames without one follow on from the last. `afterGap` says that bytes were lost before these.
   */
  push(bytes: Uint8Array, time?: number, afterGap?: boolean): void;
  /** The stream ends here, so `next` may hand out what it held back. Bytes pushed later start a new one. */
  end(): void;
  /** The next block, or undefined when more bytes are needed. Its planes are valid until the next call. */
  next(): AudioBlock | undefined;
  /** How much has been pushed and not yet decoded. */
  readonly queuedBytes: number;
  readonly counters: AudioCounters;
  /** Why the stream cannot be decoded, in a phrase for the viewer; undefined if it can. */
  readonly unsupported: string | undefined;
}
