import { BitWriter } from "./bit-writer.ts";

export interface H264Sequence {
  /** In macroblocks. */
  columns?: number;
  rows?: number;
  interlaced?: boolean;
  /** Without it there is no VUI. */
  vui?: { tick: [units: number, scale: number]; aspectCode?: number; colour?: number };
}

export interface H264Picture {
  /** Every luma sample has this value. */
  luma: number;
  /** Its place in display order, in fields. */
  order: number;
  frameNumber: number;
  idr?: boolean;
  disposable?: boolean;
  field?: "top" | "bottom";
  picStruct?: number;
  /** From the user_identifier on. */
  userData?: number[];
}

/** mb_type in an I slice, and mb_skip_run and mb_type in a P slice. */
const PCM_CODES = { intra: [25], predicted: [0, 30] };
/** By pic_struct. */
const CLOCK_TIMESTAMPS = [1, 1, 1, 2, 2, 3, 3, 2, 3];

export class NalWriter extends BitWriter {
  codes(...values: number[]) {
    for (const value of values) this.bits(2 * Math.floor(Math.log2(value + 1)) + 1, value + 1);
    return this;
  }

  unit(header: number) {
    const bytes = [0, 0, 0, 1, header];
    for (const byte of this.flag(true).align().finish()) {
      if (byte <= 3 && bytes.at(-1) === 0 && bytes.at(-2) === 0) bytes.push(3);
      bytes.push(byte);
    }
    return Buffer.from(bytes);
  }
}

function parameterSets({ columns = 2, rows = 2, interlaced = false, vui }: H264Sequence) {
  const sps = new NalWriter().bytes([77, 0, 30]).codes(0, 4, 0, 4, 2).flag(false);
  sps.codes(columns - 1, rows / (interlaced ? 2 : 1) - 1).code(interlaced ? "00 1 0" : "1 1 0");
  sps.flag(vui !== undefined);
  if (vui) {
    const { tick, aspectCode = 1, colour = 2 } = vui;
    sps.flag(true).bits(8, aspectCode).code("0 1 101 0 1").bytes([colour, colour, colour]);
    sps.code("0 1").bits(32, tick[0]).bits(32, tick[1]).code("1 00 1 0");
  }
  const pps = new NalWriter().codes(0, 0).code("00").codes(0, 0, 0).code("0 00").codes(0, 0, 0).code("000");
  return [sps.unit(0x67), pps.unit(0x68)];
}

function messages({ picStruct, userData }: H264Picture) {
  const units = [];
  if (picStruct !== undefined) {
    const timing = new BitWriter().bits(4, picStruct).bits(CLOCK_TIMESTAMPS[picStruct], 0).flag(true).align();
    units.push(new NalWriter().bytes([1, 1, ...timing.finish()]).unit(6));
  }
  if (userData) units.push(new NalWriter().bytes([4, 3 + userData.length, 0xb5, 0, 0x31, ...userData]).unit(6));
  return units;
}

/** One access unit of uncompressed macroblocks, in the Main profile. It is a P-picture unless it is IDR, and then brings the parameter sets. */
export function h264Picture(sequence: H264Sequence, picture: H264Picture) {
  const { columns = 2, rows = 2, interlaced } = sequence;
  const { luma, order, frameNumber, idr, disposable, field } = picture;
  const slice = new NalWriter().codes(0, idr ? 7 : 5, 0).bits(8, frameNumber % 256);
  if (interlaced) slice.code({ top: "10", bottom: "11", frame: "0" }[field ?? "frame"]);
  if (idr) slice.codes(luma % 2);
  slice.bits(8, order % 256);
  if (!idr) slice.code("00");
  if (!disposable) slice.code(idr ? "00" : "0");
  slice.codes(0);
  for (let count = (columns * rows) / (field ? 2 : 1); count > 0; count--) {
    slice
      .codes(...PCM_CODES[idr ? "intra" : "predicted"])
      .align()
      .bytes(Array(256).fill(luma))
      .bytes(Array(128).fill(128));
  }
  return Buffer.concat([
    new NalWriter().bits(3, 7).unit(9),
    ...(idr ? parameterSets(sequence) : []),
    ...messages(picture),
    slice.unit((disposable ? 0 : 0x60) | (idr ? 5 : 1)),
  ]);
}

/** Frames in the order of display, whose luma counts up from `firstLuma`. Only the first has parameter sets. */
export function h264Frames(sequence: H264Sequence, count: number, firstLuma = 16) {
  return Array.from({ length: count }, (_, index) =>
    h264Picture(sequence, { luma: firstLuma + index, order: 2 * index, frameNumber: index, idr: index === 0 }),
  );
}
