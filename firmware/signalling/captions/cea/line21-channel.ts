// The control codes of one CEA-608 data channel.
import { BLACK, PLAIN_STYLE, primaryColour, TRANSPARENT, WHITE, withAlpha, type Colour } from "../page.ts";
import { PORTUGUESE_AND_GERMAN, SPANISH_AND_FRENCH, SPECIAL_CHARACTERS } from "./line21-characters.ts";
import { Line21Screen } from "./line21-screen.ts";

/** By the low three bits of a code's first byte. */
const Group = { background: 0, midRow: 1, spanish: 2, portuguese: 3, field1: 4, field2: 5, tabs: 7 } as const;

/** By the standard's own abbreviations. */
const Command = {
  RCL: 0x20,
  BS: 0x21,
  DER: 0x24,
  RU2: 0x25,
  RU4: 0x27,
  FON: 0x28,
  RDC: 0x29,
  TR: 0x2a,
  RTD: 0x2b,
  EDM: 0x2c,
  CR: 0x2d,
  ENM: 0x2e,
  EOC: 0x2f,
} as const;

const FIRST_CODE = 0x20;
const FIRST_SPECIAL = 0x30;
const FIRST_PREAMBLE = 0x40;
const LAST_TAB = 0x23;
const TRANSPARENT_BACKGROUND = 0x2d;
const BLACK_FOREGROUNDS = [0x2e, 0x2f];
const INDENT_FLAG = 0x10;
const INDENT_COLUMNS = 4;
const ITALICS = 7;
const HALF_OPAQUE = 128;

/** White, green, blue, cyan, red, yellow, magenta and black. */
const COLOURS = [7, 2, 4, 6, 1, 3, 5, 0].map((bits) => primaryColour(bits));
/** From 1, by the group and then bit 5 of the second byte. */
const PREAMBLE_ROWS = [11, undefined, 1, 2, 3, 4, 12, 13, 14, 15, 5, 6, 7, 8, 9, 10];

const attributeOf = (code: number): number => (code >> 1) & 7;
const colourOf = (code: number): Colour => COLOURS[attributeOf(code)] ?? WHITE;
const lowBit = (code: number): boolean => (code & 1) === 1;

export class Line21Channel {
  readonly screen = new Line21Screen();
  /** The channel is carrying its text service, which is passed over. */
  private textMode = false;

  write(text: string): void {
    if (!this.textMode) this.screen.write(text);
  }

  control(group: number, code: number): void {
    if (code < FIRST_CODE) return;
    if ((group === Group.field1 || group === Group.field2) && code < FIRST_SPECIAL) this.command(code);
    else if (this.textMode) return;
    else if (code >= FIRST_PREAMBLE) this.preamble(group, code);
    else if (group === Group.midRow) this.midRow(code);
    else if (group === Group.spanish) this.replaceLast(SPANISH_AND_FRENCH[code - FIRST_CODE]);
    else if (group === Group.portuguese) this.replaceLast(PORTUGUESE_AND_GERMAN[code - FIRST_CODE]);
    else if (group === Group.tabs && code <= LAST_TAB) this.screen.tab(code - FIRST_CODE);
    else this.optionalAttribute(group, code);
  }

  private command(code: number): void {
    const { screen } = this;
    const rollsUp = code >= Command.RU2 && code <= Command.RU4;
    if (code === Command.TR || code === Command.RTD) this.textMode = true;
    if (rollsUp || code === Command.RCL || code === Command.RDC || code === Command.EOC) this.textMode = false;

    if (rollsUp) screen.rollUp(code - Command.RU2 + 2);
    else if (code === Command.RCL) screen.setMode("pop-on");
    else if (code === Command.RDC) screen.setMode("paint-on");
    else if (code === Command.EOC) screen.endOfCaption();
    else if (code === Command.EDM) screen.eraseDisplayed();
    else if (code === Command.ENM) screen.eraseHidden();
    else if (this.textMode) return;
    else if (code === Command.BS) screen.backspace();
    else if (code === Command.DER) screen.deleteToEndOfRow();
    else if (code === Command.CR) screen.carriageReturn();
    else if (code === Command.FON) screen.write(" ");
  }

  private preamble(group: number, code: number): void {
    const row = PREAMBLE_ROWS[2 * group + ((code >> 5) & 1)];
    if (row === undefined) return;
    const indented = (code & INDENT_FLAG) !== 0;
    const italic = !indented && attributeOf(code) === ITALICS;
    this.screen.moveTo(row - 1, indented ? attributeOf(code) * INDENT_COLUMNS : 0);
    const colour = indented || italic ? WHITE : colourOf(code);
    this.screen.style = { ...PLAIN_STYLE, colour, italic, underline: lowBit(code) };
  }

  private midRow(code: number): void {
    const { screen } = this;
    if (code >= FIRST_SPECIAL) {
      const text = SPECIAL_CHARACTERS[code - FIRST_SPECIAL];
      screen.write(text === " " ? undefined : text);
      return;
    }
    const italic = attributeOf(code) === ITALICS;
    screen.style = { ...screen.style, underline: false };
    screen.write(" ");
    const colour = italic ? screen.style.colour : colourOf(code);
    screen.style = { ...screen.style, colour, italic, underline: lowBit(code) };
  }

  private optionalAttribute(group: number, code: number): void {
    const { screen } = this;
    if (group === Group.background && code < FIRST_SPECIAL) {
      screen.style = { ...screen.style, background: withAlpha(colourOf(code), lowBit(code) ? HALF_OPAQUE : 255) };
    } else if (group === Group.tabs && code === TRANSPARENT_BACKGROUND) {
      screen.style = { ...screen.style, background: TRANSPARENT };
    } else if (group === Group.tabs && BLACK_FOREGROUNDS.includes(code)) {
      screen.style = { ...screen.style, colour: BLACK, italic: false, underline: lowBit(code) };
    } else return;
    this.replaceLast(" ");
  }

  /** Each of the later additions follows a stand-in, which is all that older decoders show. */
  private replaceLast(text: string | undefined): void {
    this.screen.backspace();
    this.screen.write(text);
  }
}
