// The sequence parameter set of ITU-T H.264, clauses 7.3.2.1.1 and E.1.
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

const BASELINE = 66;
const PROFILES_WITHOUT_CHROMA_FORMAT = [BASELINE, 77, 88];
const MACROBLOCK = 16;
const MOST_SEQUENCES = 32;
const MOST_COUNTER_BITS = 16;
const MOST_STORED_FRAMES = 16;
const OrderType = { sent: 0, cycle: 1, asCoded: 2 } as const;
/** MaxDpbMbs (table A-1), by the highest level_idc that has it. */
const STORED_MACROBLOCKS = [
  [10, 396],
  [11, 900],
  [20, 2376],
  [21, 4752],
  [30, 8100],
  [31, 18_000],
  [32, 20_480],
  [41, 32_768],
  [42, 34_816],
  [50, 110_400],
  [52, 184_320],
] as const;

export interface H264Sps {
  readonly id: number;
  readonly format: SequenceFormat;
  readonly separatePlanes: boolean;
  readonly frameNumberBits: number;
  readonly orderBits: number;
  /** Where pic_struct stands in a picture timing message, if it is there. */
  readonly structureOffset: number | undefined;
}

interface Vui extends Appearance {
  readonly frameRate?: Ratio;
  readonly structureOffset?: number;
  readonly statesReordering?: boolean;
}

function skipScalingMatrix(sps: NalReader, lists: number): void {
  for (let list = 0; list < lists; list++) {
    let left = sps.flag() ? (list < 6 ? 16 : 64) : 0;
    for (let scale = 8; left > 0 && scale % 256 !== 0; left--) scale += sps.signed();
  }
}

/** Returns how many bits the two delays take in a picture timing message. */
function readHrd(vui: NalReader): number {
  const schedules = vui.unsigned() + 1;
  vui.skip(8).repeat(schedules, () => vui.skipCodes(2).skip(1));
  const bits = vui.skip(5).bits(5) + 1 + vui.bits(5) + 1;
  vui.skip(5); // time_offset_length
  return bits;
}

function readVui(vui: NalReader): Vui {
  const appearance = readAppearance(vui);
  const timed = vui.flag();
  const frameRate = timed ? readFrameRate(vui, 2) : undefined;
  if (timed) vui.skip(1); // fixed_frame_rate_flag
  const delayBits = Math.max(vui.flag() ? readHrd(vui) : 0, vui.flag() ? readHrd(vui) : 0);
  if (delayBits > 0) vui.skip(1); // low_delay_hrd_flag
  return {
    ...appearance,
    frameRate,
    structureOffset: vui.flag() ? delayBits : undefined,
    statesReordering: vui.flag(),
  };
}

function storedFrames(level: number, macroblocks: number): number {
  const room = STORED_MACROBLOCKS.find(([highest]) => level <= highest)?.[1] ?? Infinity;
  return Math.min(Math.floor(room / macroblocks), MOST_STORED_FRAMES);
}

/** Reads from after the NAL header. Undefined if it is damaged. */
export function parseH264Sps(sps: NalReader): H264Sps | undefined {
  const [profile, level, id] = [sps.bits(8), sps.skip(8).bits(8), sps.unsigned()];
  const extended = !PROFILES_WITHOUT_CHROMA_FORMAT.includes(profile);
  const chromaFormat = extended ? sps.unsigned() : 1;
  const separatePlanes = chromaFormat === 3 && sps.flag();
  if (extended && sps.skipCodes(2).skip(1).flag()) skipScalingMatrix(sps, chromaFormat === 3 ? 12 : 8);
  const frameNumberBits = sps.unsigned() + 4;
  const orderType = sps.unsigned();
  const orderBits = orderType === OrderType.sent ? sps.unsigned() + 4 : 0;
  if (orderType === OrderType.cycle) sps.skipCodes(sps.skip(1).skipCodes(2).unsigned());
  sps.skipCodes(1).skip(1); // max_num_ref_frames, gaps_in_frame_num_value_allowed_flag

  const [columns, mapRows, progressive] = [sps.unsigned() + 1, sps.unsigned() + 1, sps.flag()];
  const rowsPerUnit = progressive ? 1 : 2;
  sps.skip(progressive ? 1 : 2); // mb_adaptive_frame_field_flag, direct_8x8_inference_flag
  const step = chromaStep(chromaFormat);
  const coded = { width: MACROBLOCK * columns, height: MACROBLOCK * mapRows * rowsPerUnit };
  const size = readCropping(sps, coded, { width: step.width, height: step.height * rowsPerUnit });
  const sane = id < MOST_SEQUENCES && Math.max(frameNumberBits, orderBits) <= MOST_COUNTER_BITS;
  if (sps.overrun || !sane || !isPossibleSize(size)) return undefined;

  const vui: Vui = sps.flag() ? readVui(sps) : { sampleAspect: SQUARE, colour: undefined };
  const { frameRate, sampleAspect, colour, structureOffset } = vui;
  const known = vui.statesReordering === true || profile === BASELINE || orderType === OrderType.asCoded;
  const unstatedReordering = known ? 0 : storedFrames(level, columns * mapRows * rowsPerUnit);
  return {
    ...{ id, separatePlanes, frameNumberBits, orderBits, structureOffset },
    format: {
      codec: "h264",
      ...size,
      unstatedReordering,
      frameRate,
      sampleAspect,
      colour,
      progressive,
      separateFields: false,
      oversize: ifOversize(coded),
    },
  };
}
