// What there is to listen to, and what the app wants played.

/**
 * `stereo` is Lo/Ro and `surround` is Lt/Rt; `auto` is whichever of the two the broadcaster prefers. `pass-through` gives
 * coded frames to an amplifier, and is `stereo` for sound that the amplifier does not take or the box must mix.
 */
export const SOUND_OUTPUTS = ["stereo", "surround", "auto", "mono", "5.1", "pass-through"] as const;
export type SoundOutput = (typeof SOUND_OUTPUTS)[number];

/** `line` evens out the level of dialogue. `rf` is the night mode, which also holds the peaks down. */
export const LOUDNESS_MODES = ["line", "rf", "off"] as const;
export type LoudnessMode = (typeof LOUDNESS_MODES)[number];

export const DUAL_MONO_HALVES = ["main", "sub", "both"] as const;
export type DualMonoHalf = (typeof DUAL_MONO_HALVES)[number];

export const SOUND_ROLES = [
  "main",
  "description",
  "clear-dialogue",
  "spoken-subtitles",
  "commentary",
  "music-and-effects",
] as const;
export type SoundRole = (typeof SOUND_ROLES)[number];

/** Something whole to listen to. If it is sent as an addition to another stream, the firmware mixes the two. */
export interface OfferedTrack {
  /** Unique within the service. */
  readonly id: number;
  readonly codec: string;
  readonly role: SoundRole;
  /** ISO 639-2, in lower case. */
  readonly language?: string;
  /** It holds two programmes. `language` is that of the main one. */
  readonly dualMono: boolean;
  readonly subLanguage?: string;
}

export interface SoundOffer {
  /** Those of the service that can be decoded. The first is the one for a viewer with no preference. */
  readonly tracks: readonly OfferedTrack[];
  /** The id of the one that is playing. */
  readonly playing?: number;
  readonly outputs: readonly SoundOutput[];
}

/** It holds until the next, through changes of channel. A track or an output that is not on offer gives the first. */
export interface SoundChoice {
  readonly track?: number;
  readonly dualMono: DualMonoHalf;
  readonly output: SoundOutput;
  readonly loudness: LoudnessMode;
}

export const DEFAULT_SOUND_CHOICE: SoundChoice = { dualMono: "main", output: "stereo", loudness: "line" };
