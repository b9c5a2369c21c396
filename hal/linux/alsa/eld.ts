// EDID-like data: the short audio descriptors of CTA-861, behind the header of Intel's HD Audio specification.
import type { BurstFormat } from "../../ports/audio.ts";

export interface Sink {
  readonly channels: number;
  readonly burstFormats: readonly BurstFormat[];
}

const HEADER_BYTES = 20;
const DESCRIPTOR_BYTES = 3;
const STEREO = 2;
const LINEAR_PCM = 1;
/** MPEG-1 layers I and II, MPEG-2 audio, and AAC-LC. */
const BURST_CODES: Readonly<Record<number, BurstFormat>> = {
  2: "ac3",
  3: "mpeg-audio",
  5: "mpeg-audio",
  6: "aac-adts",
};

/** Undefined if nothing is plugged in. */
export function parseEld(eld: Uint8Array): Sink | undefined {
  const version = (eld[0] ?? 0) >> 3;
  if (version === 0) return undefined;
  const first = HEADER_BYTES + ((eld[4] ?? 0) & 0x1f);
  const descriptors = Array.from({ length: (eld[5] ?? 0) >> 4 }, (_, index) => {
    const byte = eld[first + index * DESCRIPTOR_BYTES] ?? 0;
    return { code: (byte >> 3) & 0xf, channels: (byte & 7) + 1 };
  });
  return {
    channels: Math.max(
      STEREO,
      ...descriptors.filter(({ code }) => code === LINEAR_PCM).map(({ channels }) => channels),
    ),
    burstFormats: [...new Set(descriptors.flatMap(({ code }) => BURST_CODES[code] ?? []))],
  };
}
