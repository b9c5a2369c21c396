// The picture user data that says which part of a frame matters: ATSC A/53 part 4, 6.2.3.2 and 6.2.4.
import { BitReader } from "../bit-reader.ts";

const AFD_IDENTIFIER = 0x44544731;
const ATSC_IDENTIFIER = 0x47413934;
const BAR_DATA_TYPE = 0x06;

/** Undefined for other user data. An AFD that describes no format has the code 0. */
export function parseAfd(userData: Uint8Array): number | undefined {
  const body = new BitReader(userData);
  if (body.bits(32) !== AFD_IDENTIFIER) return undefined;
  const activeFormat = body.skip(1).flag() ? body.skip(10).bits(4) : 0;
  return body.overrun ? undefined : activeFormat;
}

/** Lines are numbered as on the studio interface, and pixels from 0. */
export interface BarData {
  readonly endOfTopBar: number | undefined;
  readonly startOfBottomBar: number | undefined;
  readonly endOfLeftBar: number | undefined;
  readonly startOfRightBar: number | undefined;
}

/** Undefined for other user data. */
export function parseBarData(userData: Uint8Array): BarData | undefined {
  const body = new BitReader(userData);
  if (body.bits(32) !== ATSC_IDENTIFIER || body.bits(8) !== BAR_DATA_TYPE) return undefined;
  const flags = [body.flag(), body.flag(), body.flag(), body.flag()];
  body.skip(4);
  const [endOfTopBar, startOfBottomBar, endOfLeftBar, startOfRightBar] = flags.map((present) =>
    present ? body.skip(2).bits(14) : undefined,
  );
  return body.overrun ? undefined : { endOfTopBar, startOfBottomBar, endOfLeftBar, startOfRightBar };
}

/** By a frame's height: the number of its first line if it is progressive, and of each field's if it is interlaced. */
const FIRST_LINES = new Map<number, { readonly frame: number; readonly fields?: readonly [number, number] }>([
  [480, { frame: 45, fields: [23, 286] }],
  [576, { frame: 45, fields: [23, 336] }],
  [720, { frame: 26 }],
  [1080, { frame: 42, fields: [21, 584] }],
]);

/** The row of a frame, from 0, that has a line number. Other heights have no numbering but their rows. */
export function rowOfLine(line: number, height: number, interlaced: boolean): number {
  const { frame = 0, fields } = FIRST_LINES.get(height) ?? {};
  if (!interlaced || !fields) return line - frame;
  const [first, second] = fields;
  const blanking = second - (first + height / 2);
  return line < second - blanking / 2 ? 2 * (line - first) : 2 * (line - second) + 1;
}
