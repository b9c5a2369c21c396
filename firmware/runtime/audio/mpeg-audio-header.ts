// The frame header of ISO/IEC 11172-3, 2.4.2.3, with the half rates of ISO/IEC 13818-3.
import type { Emphasis } from "./decoder.ts";

export const MPEG_AUDIO_HEADER_BYTES = 4;
export const SUBBANDS = 32;

const MODES = ["stereo", "joint-stereo", "dual-channel", "mono"] as const;
const EMPHASES = [undefined, "50/15", undefined, "J.17"] as const;
const SAMPLE_RATES = [44100, 48000, 32000];

/** By layer, for bitrate_index 1 to 14. */
const FULL_RATE_KBPS = [
  [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
];
const HALF_RATE_KBPS = [
  [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
  [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];

export interface MpegAudioHeader {
  readonly layer: number;
  readonly sampleRate: number;
  readonly kbps: number;
  readonly mode: (typeof MODES)[number];
  readonly channels: number;
  readonly emphasis: Emphasis | undefined;
  /** The first subband in which the channels share their samples. */
  readonly bound: number;
  /** For each channel. */
  readonly samples: number;
  readonly frameBytes: number;
}

/** Undefined unless a valid header stands at `offset`. Free format, which ETR 154 clause 6.3 rules out, is not valid. */
export function parseMpegAudioHeader(bytes: Uint8Array, offset: number): MpegAudioHeader | undefined {
  if (bytes[offset] !== 0xff) return undefined;
  const kind = bytes[offset + 1] ?? 0;
  const rates = bytes[offset + 2] ?? 0;
  const modes = bytes[offset + 3] ?? 0;
  const halfRate = (kind & 0x08) === 0;
  const layer = 4 - ((kind >> 1) & 3);
  const kbps = (halfRate ? HALF_RATE_KBPS : FULL_RATE_KBPS)[layer - 1]?.[(rates >> 4) - 1];
  const fullSampleRate = SAMPLE_RATES[(rates >> 2) & 3];
  const mode = MODES[modes >> 6];
  if (kind < 0xf0 || !kbps || !fullSampleRate || !mode) return undefined;

  const sampleRate = halfRate ? fullSampleRate / 2 : fullSampleRate;
  const samples = layer === 1 ? 384 : layer === 3 && halfRate ? 576 : 1152;
  const slotBytes = layer === 1 ? 4 : 1;
  const padding = (rates >> 1) & 1;
  return {
    layer,
    sampleRate,
    kbps,
    mode,
    channels: mode === "mono" ? 1 : 2,
    emphasis: EMPHASES[modes & 3],
    bound: mode === "joint-stereo" ? 4 + 4 * ((modes >> 4) & 3) : SUBBANDS,
    samples,
    frameBytes: slotBytes * (Math.floor((samples * kbps * 1000) / (8 * slotBytes * sampleRate)) + padding),
  };
}
