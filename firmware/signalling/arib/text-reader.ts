// The code extension of the 8-unit code: ARIB STD-B24 volume 1 part 2, section 7.1.1.
import { Control, DEFAULT_MACROS, MACRO_DEFINE_AND_RUN, parameterLength } from "./text-controls.ts";
import {
  ALPHANUMERIC,
  designatedSet,
  FIRST_DOWNLOADED_SET,
  HIRAGANA,
  KANJI,
  KATAKANA,
  LATIN_ALPHANUMERIC,
  LATIN_EXTENSION,
  LATIN_SPECIAL,
  MACROS,
  type GraphicSet,
} from "./text-sets.ts";

export type TextToken =
  | { readonly kind: "character"; readonly text: string }
  /** As wide as a character of the set in use, which is alphanumeric or not. */
  | { readonly kind: "space"; readonly alphanumeric: boolean }
  /** A character whose picture is sent apart. */
  | { readonly kind: "drcs"; readonly set: number; readonly code: number }
  | { readonly kind: "control"; readonly code: number; readonly parameters: Uint8Array };

type Register = 0 | 1 | 2 | 3;
type Registers = readonly [GraphicSet, GraphicSet, GraphicSet, GraphicSet];

/** G0 to G3 at the start of a text. */
export const INITIAL_SETS = {
  tables: [KANJI, ALPHANUMERIC, HIRAGANA, KATAKANA],
  captions: [KANJI, ALPHANUMERIC, HIRAGANA, MACROS],
  oneSegment: [FIRST_DOWNLOADED_SET, ALPHANUMERIC, KANJI, MACROS],
  latin: [LATIN_ALPHANUMERIC, LATIN_ALPHANUMERIC, LATIN_EXTENSION, LATIN_SPECIAL],
} as const satisfies Record<string, Registers>;

const SPACE = 0x20;
const DELETE = 0x7f;
const LOW_BITS = 0x7f;
/** Of the broadcaster's macros, run in one text. A long one that is called often would be a million characters. */
const MOST_MACRO_BYTES = 4096;
const TWO_BYTE_SET = 0x24;
const DOWNLOADED_SET = 0x20;
/** These three by the byte after ESC. */
const LEFT_SHIFTS: Partial<Record<number, Register>> = { 0x6e: 2, 0x6f: 3 };
const RIGHT_SHIFTS: Partial<Record<number, Register>> = { 0x7e: 1, 0x7d: 2, 0x7c: 3 };
const DESIGNATED: Partial<Record<number, Register>> = { 0x28: 0, 0x29: 1, 0x2a: 2, 0x2b: 3 };

const isGraphic = (byte: number): boolean => (byte & LOW_BITS) > SPACE && (byte & LOW_BITS) < DELETE;

/**
 * Follows designations, shifts and macros, and gives out what is left: characters, and the controls of their
 * presentation. Its state carries over from one `read` to the next. Anything cut short is dropped.
 */
export class TextReader {
  private readonly sets: [...Registers];
  private readonly macros = new Map(DEFAULT_MACROS);
  private readonly latin: boolean;
  private left: Register = 0;
  private right: Register = 2;
  private singleShift: Register | undefined;
  private inSentMacro = false;
  private macroBytes = 0;

  constructor(initialSets: Registers) {
    this.latin = initialSets === INITIAL_SETS.latin;
    this.sets = [...initialSets];
  }

  *read(bytes: Uint8Array): Generator<TextToken> {
    for (let at = 0; at < bytes.length;) {
      const byte = bytes[at++] ?? 0;
      if (isGraphic(byte)) {
        const set = this.sets[this.singleShift ?? (byte > LOW_BITS ? this.right : this.left)];
        this.singleShift = undefined;
        if (set.bytes === 1) yield* this.graphic(set, byte & LOW_BITS);
        else if (isGraphic(bytes[at] ?? 0)) {
          yield* this.graphic(set, ((byte & LOW_BITS) << 8) | ((bytes[at++] ?? 0) & LOW_BITS));
        }
      } else if ((byte & LOW_BITS) === SPACE) {
        const set = this.sets[byte === SPACE ? this.left : this.right];
        yield { kind: "space", alphanumeric: set === ALPHANUMERIC || this.latin };
      } else {
        const end = at + parameterLength(byte, bytes.subarray(at));
        if (end <= bytes.length) yield* this.control(byte, bytes.subarray(at, end));
        at = end;
      }
    }
  }

  private *graphic(set: GraphicSet, code: number): Generator<TextToken> {
    if (set.kind === "text") yield { kind: "character", text: set.character(code) };
    else if (set.kind === "drcs") yield { kind: "drcs", set: set.number, code };
    else yield* this.runMacro(code);
  }

  /** A macro that the broadcaster defined may call the default ones alone, so that every text ends. */
  private *runMacro(code: number): Generator<TextToken> {
    const body = this.macros.get(code);
    if (!body) return;
    if (body === DEFAULT_MACROS.get(code)) yield* this.read(body);
    else if (!this.inSentMacro && (this.macroBytes += body.length) <= MOST_MACRO_BYTES) {
      this.inSentMacro = true;
      yield* this.read(body);
      this.inSentMacro = false;
    }
  }

  private *control(code: number, parameters: Uint8Array): Generator<TextToken> {
    if (code === Control.LS0) this.left = 0;
    else if (code === Control.LS1) this.left = 1;
    else if (code === Control.SS2) this.singleShift = 2;
    else if (code === Control.SS3) this.singleShift = 3;
    else if (code === Control.ESC) this.escape(parameters);
    else if (code === Control.MACRO) yield* this.defineMacro(parameters);
    else yield { kind: "control", code, parameters };
  }

  private *defineMacro(parameters: Uint8Array): Generator<TextToken> {
    const [mode, code] = parameters;
    if (code === undefined) return;
    this.macros.set(code & LOW_BITS, Uint8Array.from(parameters.subarray(2, -2)));
    if (mode === MACRO_DEFINE_AND_RUN) yield* this.runMacro(code & LOW_BITS);
  }

  private escape(sequence: Uint8Array): void {
    const finalByte = sequence.at(-1) ?? 0;
    if (sequence.length === 1) {
      this.left = LEFT_SHIFTS[finalByte] ?? this.left;
      this.right = RIGHT_SHIFTS[finalByte] ?? this.right;
      return;
    }
    const twoBytes = sequence[0] === TWO_BYTE_SET;
    const [target, mark] = sequence.subarray(twoBytes ? 1 : 0, -1);
    const register = target === undefined ? 0 : DESIGNATED[target];
    if (register === undefined) return;
    const set = designatedSet(finalByte, twoBytes ? 2 : 1, mark === DOWNLOADED_SET);
    // The two forms of the code give one final byte to their alphanumeric sets, which differ in two characters.
    this.sets[register] = this.latin && set === ALPHANUMERIC ? LATIN_ALPHANUMERIC : set;
  }
}
