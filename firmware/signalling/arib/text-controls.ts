// The control codes and default macros of the 8-unit code: ARIB STD-B24 volume 1 part 2, section 7.1.2.

/** By the standard's own abbreviations. */
export const Control = {
  APB: 0x08,
  APF: 0x09,
  APD: 0x0a,
  APU: 0x0b,
  CS: 0x0c,
  APR: 0x0d,
  LS1: 0x0e,
  LS0: 0x0f,
  PAPF: 0x16,
  CAN: 0x18,
  SS2: 0x19,
  ESC: 0x1b,
  APS: 0x1c,
  SS3: 0x1d,
  DEL: 0x7f,
  BKF: 0x80,
  WHF: 0x87,
  SSZ: 0x88,
  MSZ: 0x89,
  NSZ: 0x8a,
  SZX: 0x8b,
  COL: 0x90,
  FLC: 0x91,
  CDC: 0x92,
  POL: 0x93,
  WMM: 0x94,
  MACRO: 0x95,
  HLC: 0x97,
  RPC: 0x98,
  SPL: 0x99,
  STL: 0x9a,
  CSI: 0x9b,
  TIME: 0x9d,
} as const;

const EXTENDED = 0x20;
const TIME_WITH_DIGITS = 0x29;
const FIRST_ESCAPE_FINAL = 0x30;
const FIRST_FINAL = 0x40;
export const MACRO_DEFINE = 0x40;
export const MACRO_DEFINE_AND_RUN = 0x41;
const MACRO_END = 0x4f;

/** How many of the bytes after a control code belong to it. More than there are, if it is cut short. */
export function parameterLength(code: number, following: Uint8Array): number {
  const through = (isLast: (byte: number, index: number) => boolean): number =>
    following.findIndex(isLast) + 1 || following.length + 1;
  const [first] = following;
  switch (code) {
    case Control.PAPF:
    case Control.SZX:
    case Control.FLC:
    case Control.POL:
    case Control.WMM:
    case Control.HLC:
    case Control.RPC:
      return 1;
    case Control.APS:
      return 2;
    case Control.COL:
    case Control.CDC:
      return first === EXTENDED ? 2 : 1;
    case Control.ESC:
      return through((byte) => byte >= FIRST_ESCAPE_FINAL);
    case Control.CSI:
      return through((byte) => byte >= FIRST_FINAL);
    case Control.TIME:
      return first === TIME_WITH_DIGITS ? through((byte) => byte >= FIRST_FINAL) : 2;
    case Control.MACRO:
      if (first !== MACRO_DEFINE && first !== MACRO_DEFINE_AND_RUN) return 1;
      return through((byte, index) => byte === MACRO_END && following[index - 1] === Control.MACRO);
    default:
      return 0;
  }
}

/** Designates G0 to G2 as given and the macros as G3, then invokes G0 on the left and G2 on the right. */
function designations(...sets: [string, string, string]): Uint8Array {
  const sequence = [...sets, "+ p"].map((set) => `\x1b${set}`).join("");
  return Uint8Array.from(`${sequence}\x0f\x1b}`, (character) => character.charCodeAt(0));
}

const FIRST_DEFAULT_MACRO = 0x60;

export const DEFAULT_MACROS: ReadonlyMap<number, Uint8Array> = new Map(
  [
    designations("$B", ")J", "*0"),
    designations("$B", ")1", "*0"),
    designations("$B", ") A", "*0"),
    designations("(2", ")4", "*5"),
    designations("(2", ")3", "*5"),
    designations("(2", ") A", "*5"),
    designations("( A", ") B", "* C"),
    designations("( D", ") E", "* F"),
    designations("( G", ") H", "* I"),
    designations("( J", ") K", "* L"),
    designations("( M", ") N", "* O"),
    designations("$B", ") B", "*0"),
    designations("$B", ") C", "*0"),
    designations("$B", ") D", "*0"),
    designations("(1", ")0", "*J"),
    designations("(J", ")2", "* A"),
  ].map((body, index) => [FIRST_DEFAULT_MACRO + index, body]),
);
