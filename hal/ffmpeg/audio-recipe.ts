import type { AudioRequest, DecodedSound } from "../ports/decoder.ts";
import { MatroskaLayout } from "./matroska.ts";
import type { Announcement, Recipe } from "./recipe.ts";

const WAITING_BLOCKS = 64;
/** FFmpeg smooths the stamps of sound that nearly follows on, so units are stamped a second apart. */
const STAMP_STEP_MS = 1000;

const COMPRESSION_OPTIONS = { none: ["-drc_scale", "0"], dynrng: [], compr: ["-heavy_compr", "1"] };
/** Should the format change unannounced, aresample turns it into the first, ahead of the filter that reports it. */
const FILTERS = "aresample,ashowinfo,asetpts=N/SR/TB";
const ASHOWINFO = /n:\d+ pts:(\S+) .* channels:(\d+) .* rate:(\d+) nb_samples:(\d+)/;

function deinterleave(bytes: Uint8Array, channels: number, length: number): Float32Array[] {
  const interleaved = new Float32Array(bytes.buffer, bytes.byteOffset, channels * length);
  const planar = new Float32Array(channels * length);
  return Array.from({ length: channels }, (_, channel) => {
    const plane = planar.subarray(channel * length, (channel + 1) * length);
    for (let index = 0; index < length; index++) plane[index] = interleaved[index * channels + channel] ?? 0;
    return plane;
  });
}

function readLine(line: string): Announcement<DecodedSound> | undefined {
  const [, pts, channels = 0, sampleRate = 0, length = 0] = ASHOWINFO.exec(line)?.map(Number) ?? [];
  if (pts === undefined) return undefined;
  return {
    bytes: channels * length * Float32Array.BYTES_PER_ELEMENT,
    finish: (samples) => ({
      unit: Math.round(pts / sampleRate),
      sampleRate,
      planes: deinterleave(samples, channels, length),
    }),
  };
}

export function audioRecipe({ codec, compression }: AudioRequest): Recipe<DecodedSound> {
  const decoder = { "aac-adts": "aac", "aac-latm": "aac_latm", eac3: "eac3" }[codec];
  return {
    inputOptions: ["-c:a", decoder, ...(codec === "eac3" ? COMPRESSION_OPTIONS[compression] : [])],
    outputOptions: ["-af", FILTERS, "-f", "f32le"],
    // Matroska has no name for AAC that carries its own configuration. The decoder that is named overrules this one.
    layout: new MatroskaLayout(STAMP_STEP_MS, "A_EAC3"),
    capacity: WAITING_BLOCKS,
    readLine,
  };
}
