// The sequence parameter set of ITU-T H.265, clauses 7.3.2.2, 7.3.3, 7.3.4, 7.3.7 and E.2.1.
import type { Ratio } from "../../video/picture.ts";
import type { NalReader } from "../../video/user-data/nal.ts";
import { ifOversize, type SequenceFormat } from "./headers.ts";
import {
  chromaStep,
  isPossibleSize,
  readAppearance,
  readCropping,
  readFrameRate,
  SQUARE,
  type Appearance,
} from "./vui.ts";

const PROFILE_BITS = 88;
const LEVEL_BITS = 8;
const MOST_SEQUENCES = 16;
const SUB_LAYER_SLOTS = 8;

export interface HevcSps {
  readonly id: number;
  readonly format: SequenceFormat;
  readonly highestTemporalId: number;
  /** Picture timing messages start with pic_struct. */
  readonly hasStructure: boolean;
}

interface Vui extends Appearance {
  readonly separateFields: boolean;
  readonly hasStructure: boolean;
  readonly frameRate: Ratio | undefined;
}

const NO_VUI: Vui = {
  sampleAspect: SQUARE,
  colour: undefined,
  separateFields: false,
  hasStructure: false,
  frameRate: undefined,
};

function skipProfiles(sps: NalReader, subLayers: number): void {
  sps.skip(PROFILE_BITS + LEVEL_BITS);
  const slots = Array.from({ length: subLayers > 0 ? SUB_LAYER_SLOTS : 0 }, () => [sps.bits(1), sps.bits(1)] as const);
  for (const [profile, level] of slots.slice(0, subLayers)) sps.skip(profile * PROFILE_BITS + level * LEVEL_BITS);
}

function skipScalingListData(sps: NalReader): void {
  for (let sizeId = 0; sizeId < 4; sizeId++) {
    const codes = Math.min(64, 16 << (2 * sizeId)) + (sizeId > 1 ? 1 : 0);
    sps.repeat(sizeId === 3 ? 2 : 6, () => sps.skipCodes(sps.flag() ? codes : 1));
  }
}

/** Returns how many pictures the set has, given how many the one before had. */
function skipReferenceSet(sps: NalReader, before: number | undefined): number {
  if (before === undefined || !sps.flag()) {
    const count = sps.unsigned() + sps.unsigned();
    sps.repeat(count, () => sps.skipCodes(1).skip(1));
    return count;
  }
  let count = 0;
  sps.skip(1).skipCodes(1); // delta_rps_sign, abs_delta_rps_minus1
  sps.repeat(before + 1, () => (count += sps.flag() || sps.flag() ? 1 : 0));
  return count;
}

/** From the bit depths to the flag that announces the VUI. */
function skipCodingTools(sps: NalReader, subLayers: number): void {
  const orderBits = sps.skipCodes(2).unsigned() + 4;
  sps.skipCodes(3 * (sps.flag() ? subLayers + 1 : 1)); // the sizes of the picture buffer
  sps.skipCodes(6); // block sizes and transform depths
  const scales = sps.flag();
  if (scales && sps.flag()) skipScalingListData(sps);
  if (sps.skip(2).flag()) sps.skip(8).skipCodes(2).skip(1); // PCM
  let pictures: number | undefined;
  sps.repeat(sps.unsigned(), () => (pictures = skipReferenceSet(sps, pictures)));
  if (sps.flag()) sps.skip(sps.unsigned() * (orderBits + 1)); // long-term pictures
  sps.skip(2); // sps_temporal_mvp_enabled_flag, strong_intra_smoothing_enabled_flag
}

function readVui(vui: NalReader): Vui {
  const appearance = readAppearance(vui);
  const [separateFields, hasStructure] = [vui.skip(1).flag(), vui.flag()];
  if (vui.flag()) vui.skipCodes(4); // the default display window
  const frameRate = vui.flag() ? readFrameRate(vui, separateFields ? 2 : 1) : undefined;
  return { ...appearance, separateFields, hasStructure, frameRate };
}

/** Reads from after the NAL header. Undefined if it is damaged. */
export function parseHevcSps(sps: NalReader): HevcSps | undefined {
  const highestTemporalId = sps.skip(4).bits(3);
  skipProfiles(sps.skip(1), highestTemporalId);
  const [id, chromaFormat] = [sps.unsigned(), sps.unsigned()];
  if (chromaFormat === 3) sps.skip(1); // separate_colour_plane_flag
  const coded = { width: sps.unsigned(), height: sps.unsigned() };
  const size = readCropping(sps, coded, chromaStep(chromaFormat));
  skipCodingTools(sps, highestTemporalId);
  if (sps.overrun || id >= MOST_SEQUENCES || !isPossibleSize(size)) return undefined;
  const { hasStructure, ...vui } = sps.flag() ? readVui(sps) : NO_VUI;
  const format = { codec: "hevc", ...size, ...vui, unstatedReordering: 0, progressive: !vui.separateFields } as const;
  return { id, format: { ...format, oversize: ifOversize(coded) }, highestTemporalId, hasStructure };
}
