// The controls of presentation: ARIB STD-B24 volume 1 part 2, tables 7-14 to 7-17.
import { Control } from "../../arib/text-controls.ts";
import type { TextToken } from "../../arib/text-reader.ts";
import { GETA } from "../../arib/text-symbols.ts";
import type { Ration } from "../../ration.ts";
import { TRANSPARENT, WHITE, type CaptionPage, type TextStyle } from "../page.ts";
import { paletteColour } from "./colours.ts";
import { ONE_SEGMENT_FORMAT, USUAL_FORMAT, writingFormat } from "./formats.ts";
import type { GlyphStore } from "./glyphs.ts";
import { Plane, type Format, type Scale } from "./plane.ts";

export interface Profile {
  readonly latin: boolean;
  readonly oneSegment: boolean;
  readonly rollUp: boolean;
  /** As a parameter of SWF. */
  readonly format: number;
}

/** The final bytes of control sequences. */
const Sequence = {
  SWF: 0x53,
  SDF: 0x56,
  SSM: 0x57,
  SHS: 0x58,
  SVS: 0x59,
  SDP: 0x5f,
  ACPS: 0x61,
  ORN: 0x63,
  MDF: 0x64,
  SCR: 0x67,
} as const;

const NORMAL = { x: 1, y: 1 };
const MIDDLE = { x: 0.5, y: 1 };
const SIZES = new Map<number, Scale>([
  [Control.SSZ, { x: 0.5, y: 0.5 }],
  [Control.MSZ, MIDDLE],
  [Control.NSZ, NORMAL],
]);
/** By the parameter of SZX. */
const EXTRA_SIZES = new Map<number, Scale>([
  [0x41, { x: 1, y: 2 }],
  [0x44, { x: 2, y: 1 }],
  [0x45, { x: 2, y: 2 }],
  [0x60, { x: 0.25, y: 0.25 }],
]);
const ColourTarget = { palette: 2, foreground: 4, background: 5 } as const;
const Ornament = { outline: 1, shadow: 2 } as const;
const VALUE_BITS = 0x3f;
const NORMAL_POLARITY = 0x40;
const WAIT = 0x20;
const WAIT_UNIT = 0.1;
const LARGEST_VALUE = 4096;
/** What it costs to put a cell into a page, where 1 is to look at it. */
const PAGE_COST = 50;
const IDEOGRAPHIC_SPACE = "\u3000";
const INITIAL_STYLE: TextStyle = { colour: WHITE, background: TRANSPARENT };

/** Writes the statements of one language on its plane. */
export class Presenter {
  private readonly plane = new Plane(writingFormat(USUAL_FORMAT, false));
  private style = INITIAL_STYLE;
  private palette = 0;
  private inverted = false;
  /** Zero repeats to the end of the line. */
  private repeats = 1;
  /** The statement in hand has set a format, which clearing the screen should not undo. */
  private formatted = false;

  constructor(
    readonly profile: Profile,
    private readonly glyphs: GlyphStore,
    private readonly ration: Ration,
  ) {
    this.clearScreen();
  }

  /** Gives the screen at each wait and at the end, with the seconds since the statement began. */
  *present(tokens: Iterable<TextToken>): Generator<{ readonly after: number; readonly page: CaptionPage | undefined }> {
    let after = 0;
    this.formatted = false;
    for (const token of tokens) {
      if (this.ration.isSpent) break;
      this.ration.spend(this.plane.cellCount);
      if (token.kind !== "control") this.write(token);
      else if (token.code !== Control.TIME) this.control(token.code, token.parameters);
      else if (token.parameters[0] === WAIT) {
        yield { after, page: this.page() };
        after += ((token.parameters[1] ?? 0) & VALUE_BITS) * WAIT_UNIT;
      }
    }
    yield { after, page: this.page() };
  }

  private page(): CaptionPage | undefined {
    this.ration.spend(PAGE_COST * this.plane.cellCount);
    return this.plane.page(!this.profile.latin);
  }

  private write(token: Exclude<TextToken, { kind: "control" }>): void {
    const { plane } = this;
    if (token.kind === "character" && /^\p{M}/u.test(token.text)) return plane.amendLast(token.text);
    const { colour, background } = this.style;
    const style = this.inverted ? { ...this.style, colour: background, background: colour } : this.style;
    const bitmap = token.kind === "drcs" ? this.glyphs.bitmap(token.set, token.code, style.colour) : undefined;
    const wideSpace = token.kind === "space" && !token.alphanumeric && plane.scale.x >= 1;
    const text =
      token.kind === "character" ? token.text : token.kind === "drcs" ? GETA : wideSpace ? IDEOGRAPHIC_SPACE : " ";
    for (let count = this.repeats || Math.min(plane.room, VALUE_BITS); count > 0; count--) {
      this.ration.spend(plane.cellCount);
      plane.write({ text, style, bitmap });
    }
    this.repeats = 1;
  }

  private control(code: number, parameters: Uint8Array): void {
    const { plane } = this;
    const [first = 0, second = 0] = parameters;
    if (code >= Control.BKF && code <= Control.WHF) this.restyle({ colour: paletteColour(this.palette, code) });
    else if (code === Control.COL) this.setColour(first, second);
    else if (code === Control.POL) this.inverted = first !== NORMAL_POLARITY;
    else if (code === Control.STL || code === Control.SPL) this.restyle({ underline: code === Control.STL });
    else if (code === Control.SZX) plane.scale = EXTRA_SIZES.get(first) ?? plane.scale;
    else if (SIZES.has(code)) plane.scale = this.isAlwaysNarrow ? MIDDLE : (SIZES.get(code) ?? NORMAL);
    else if (code === Control.RPC) this.repeats = first & VALUE_BITS;
    else if (code === Control.CS) this.clearScreen();
    else if (code === Control.CAN) plane.eraseToEndOfLine();
    else if (code === Control.CSI) this.controlSequence(parameters);
    else this.move(code, first & VALUE_BITS, second & VALUE_BITS);
  }

  private move(code: number, first: number, second: number): void {
    const { plane } = this;
    if (code === Control.APB) plane.back();
    else if (code === Control.APF || code === Control.DEL) plane.forward();
    else if (code === Control.APD) plane.nextLine();
    else if (code === Control.APU) plane.previousLine();
    else if (code === Control.APR) plane.newLine();
    else if (code === Control.APS) plane.moveTo(first, second);
    else if (code === Control.PAPF) for (let count = first; count > 0; count--) plane.forward();
  }

  private setColour(parameter: number, following: number): void {
    const target = parameter >> 4;
    if (target === ColourTarget.palette) this.palette = following;
    else if (target === ColourTarget.foreground) this.restyle({ colour: paletteColour(this.palette, parameter) });
    else if (target === ColourTarget.background) this.restyle({ background: paletteColour(this.palette, parameter) });
  }

  private controlSequence(sequence: Uint8Array): void {
    const numbers = new TextDecoder("latin1").decode(sequence.subarray(0, -1)).split(";");
    const [first = 0, second = 0] = numbers.map((digits) =>
      Math.max(0, Math.min(parseInt(digits) || 0, LARGEST_VALUE)),
    );
    const final = sequence.at(-1);
    if (final === Sequence.ORN) {
      const colour = paletteColour(Math.floor(second / 100), second % 100);
      const kind = first === Ornament.outline ? "outline" : first === Ornament.shadow ? "shadow" : undefined;
      this.restyle({ edge: kind && { kind, colour } });
    } else if (final === Sequence.MDF) this.restyle({ bold: (first & 1) !== 0, italic: (first & 2) !== 0 });
    else if (final === Sequence.SCR) this.plane.scrolls = true;
    else if (this.profile.oneSegment) return;
    else if (final === Sequence.ACPS) this.plane.moveToPoint(first, second);
    else this.reformat(final, first, second);
  }

  private reformat(final: number | undefined, first: number, second: number): void {
    const { format } = this.plane;
    const sized = first > 0 && second > 0;
    let change: Partial<Format>;
    if (final === Sequence.SWF) change = writingFormat(first, this.profile.latin);
    else if (final === Sequence.SDF && sized) change = { area: { ...format.area, width: first, height: second } };
    else if (final === Sequence.SDP) change = { area: { ...format.area, x: first, y: second } };
    else if (final === Sequence.SSM && sized) change = { glyphWidth: first, glyphHeight: second };
    else if (final === Sequence.SHS) change = { spacing: first };
    else if (final === Sequence.SVS) change = { leading: first };
    else return;
    this.plane.format = { ...format, ...change };
    this.formatted = true;
  }

  /** Latin one-segment captions have 32 characters to the line. */
  private get isAlwaysNarrow(): boolean {
    return this.profile.latin && this.profile.oneSegment;
  }

  private restyle(change: Partial<TextStyle>): void {
    this.style = { ...this.style, ...change };
  }

  private clearScreen(): void {
    const { plane } = this;
    const { latin, oneSegment, rollUp, format } = this.profile;
    plane.clear();
    if (this.formatted) return;
    plane.format = oneSegment ? ONE_SEGMENT_FORMAT : writingFormat(format, latin);
    plane.scale = latin ? MIDDLE : NORMAL;
    plane.scrolls = rollUp || latin || oneSegment;
    [this.style, this.palette, this.inverted] = [INITIAL_STYLE, 0, false];
  }
}
