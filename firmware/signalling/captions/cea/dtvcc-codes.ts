// The code spaces of CEA-708 clause 7.

/** By the standard's own abbreviations. */
export const Code = {
  BS: 0x08,
  FF: 0x0c,
  CR: 0x0d,
  HCR: 0x0e,
  EXT1: 0x10,
  P16: 0x18,
  CW0: 0x80,
  CLW: 0x88,
  DSW: 0x89,
  HDW: 0x8a,
  TGW: 0x8b,
  DLW: 0x8c,
  DLY: 0x8d,
  DLC: 0x8e,
  RST: 0x8f,
  SPA: 0x90,
  SPC: 0x91,
  SPL: 0x92,
  SWA: 0x97,
  DF0: 0x98,
} as const;

const G0 = 0x20;
const C1 = 0x80;
const G1 = 0xa0;
const MUSIC_NOTE = 0x7f;
const VARIABLE_LENGTH = 0x90;
/** From CLW to SWA. */
const PARAMETER_COUNTS = [1, 1, 1, 1, 1, 1, 0, 0, 2, 3, 2, 0, 0, 0, 0, 4];
const DEFINE_WINDOW_PARAMETERS = 6;

/** Stands for the two transparent spaces. */
export const TRANSPARENT_SPACE = "";
const UNKNOWN_CHARACTER = "_";

/** G2 and G3, as runs by their first code. */
const EXTENDED_CHARACTERS = new Map<number, string>(
  (
    [
      [0x20, [TRANSPARENT_SPACE, TRANSPARENT_SPACE]],
      [0x25, "…"],
      [0x2a, "Š"],
      [0x2c, "Œ"],
      [0x30, "█‘’“”•"],
      [0x39, "™š"],
      [0x3c, "œ℠"],
      [0x3f, "Ÿ"],
      [0x76, "⅛⅜⅝⅞│┐└─┘┌"],
      [0xa0, ["[CC]"]],
    ] as const
  ).flatMap(([first, run]) => Array.from(run, (text, index) => [first + index, text] as const)),
);

const isGraphic = (code: number): boolean => code >= G1 || (code >= G0 && code < C1);

function extendedLength(code: number, following: number): number {
  if (isGraphic(code)) return 1;
  if (code < G0) return 1 + (code >> 3);
  if (code < VARIABLE_LENGTH) return code < Code.CLW ? 5 : 6;
  return 2 + (following & 0x1f);
}

/** The length of the character or command that starts the bytes. More than there are, if it is not yet whole. */
export function codeLength([code = 0, second = 0, third = 0]: readonly number[]): number {
  if (code === Code.EXT1) return 1 + extendedLength(second, third);
  if (code < Code.EXT1 || isGraphic(code)) return 1;
  if (code < G0) return code < Code.P16 ? 2 : 3;
  return 1 + (code >= Code.DF0 ? DEFINE_WINDOW_PARAMETERS : (PARAMETER_COUNTS[code - Code.CLW] ?? 0));
}

/** Undefined for a command. Sixteen-bit characters are Unicode, except that Korea sends KS X 1001. */
export function characterOf([code = 0, second = 0, third = 0]: readonly number[], korean: boolean): string | undefined {
  if (isGraphic(code)) return code === MUSIC_NOTE ? "♪" : String.fromCharCode(code);
  if (code === Code.EXT1 && isGraphic(second)) return EXTENDED_CHARACTERS.get(second) ?? UNKNOWN_CHARACTER;
  if (code !== Code.P16) return undefined;
  const text =
    korean && second > G1 && third > G1
      ? new TextDecoder("euc-kr").decode(Uint8Array.of(second, third))
      : String.fromCharCode((second << 8) | third);
  return /\p{C}/u.test(text) ? UNKNOWN_CHARACTER : text;
}
