// What H.264 and HEVC say alike about display: the VUI of annex E, and the SEI messages of annex D.
import type { ColourDescription, Ratio } from "../../video/picture.ts";
import { seiMessages, type NalReader } from "../../video/user-data/nal.ts";
import { reduced, type Display, type Size } from "./headers.ts";

export const SQUARE = reduced(1, 1);
/** No header that is read is longer. */
export const MOST_HEADER_BYTES = 8192;
export const Sei = { pictureTiming: 1, recoveryPoint: 6 } as const;

/** Table E-1, from aspect_ratio_idc 1. */
const SAMPLE_WIDTHS = [1, 12, 10, 16, 40, 24, 20, 32, 80, 18, 15, 64, 160, 4, 3, 2];
const SAMPLE_HEIGHTS = [1, 11, 11, 11, 33, 11, 11, 11, 33, 11, 11, 33, 99, 3, 2, 1];
const EXTENDED_SAR = 255;
const FRAME_RATES = { least: 1, most: 300 };

export const WHOLE_FRAME: Display = { fields: 2 };
const TOP_FIELD: Display = { fields: 2, firstField: "top", interlaced: true };
const BOTTOM_FIELD: Display = { fields: 2, firstField: "bottom", interlaced: true };
/** By pic_struct (H.264 table D-1, H.265 table D.2). A field is counted with its partner. */
export const PICTURE_STRUCTURES: readonly Display[] = [
  WHOLE_FRAME,
  TOP_FIELD,
  BOTTOM_FIELD,
  { fields: 2, firstField: "top" },
  { fields: 2, firstField: "bottom" },
  { fields: 3, firstField: "top" },
  { fields: 3, firstField: "bottom" },
  { fields: 4 },
  { fields: 6 },
  TOP_FIELD,
  BOTTOM_FIELD,
  TOP_FIELD,
  BOTTOM_FIELD,
];

export interface Appearance {
  readonly sampleAspect: Ratio;
  readonly colour: ColourDescription | undefined;
}

/** From the start of the VUI to the end of the chroma location. */
export function readAppearance(vui: NalReader): Appearance {
  const code = vui.flag() ? vui.bits(8) : 0;
  const [width, height] =
    code === EXTENDED_SAR ? [vui.bits(16), vui.bits(16)] : [SAMPLE_WIDTHS[code - 1], SAMPLE_HEIGHTS[code - 1]];
  if (vui.flag()) vui.skip(1); // overscan_appropriate_flag
  const described = vui.flag() && vui.skip(4).flag();
  const colour = described ? { primaries: vui.bits(8), transfer: vui.bits(8), matrix: vui.bits(8) } : undefined;
  if (vui.flag()) vui.skipCodes(2); // chroma_sample_loc_type
  return { sampleAspect: width && height ? reduced(width, height) : SQUARE, colour };
}

/** Reads num_units_in_tick and time_scale. Undefined if they make no sense. */
export function readFrameRate(vui: NalReader, ticksPerFrame: number): Ratio | undefined {
  const [units, scale] = [ticksPerFrame * vui.bits(32), vui.bits(32)];
  return scale / units >= FRAME_RATES.least && scale / units <= FRAME_RATES.most ? reduced(scale, units) : undefined;
}

/** The size of the cropped picture, given how many samples each offset counts. */
export function readCropping(sps: NalReader, coded: Size, unit: Size): Size {
  if (!sps.flag()) return coded;
  const width = coded.width - unit.width * (sps.unsigned() + sps.unsigned());
  return { width, height: coded.height - unit.height * (sps.unsigned() + sps.unsigned()) };
}

/** How many luma samples a chroma sample covers, by chroma_format_idc. */
export function chromaStep(chromaFormat: number): Size {
  return { width: chromaFormat === 1 || chromaFormat === 2 ? 2 : 1, height: chromaFormat === 1 ? 2 : 1 };
}

export function isPossibleSize({ width, height }: Size): boolean {
  return Math.min(width, height) > 0;
}

/** The payloads of an SEI unit, by type. */
export function readSeiMessages(sei: NalReader): Map<number, Uint8Array> {
  return new Map(seiMessages(sei).map(({ type, payload }) => [type, payload]));
}
