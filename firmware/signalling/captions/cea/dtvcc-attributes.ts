// The parameters of the pen and window commands, and the predefined styles: CEA-708 clause 8.10.5.
import type { BitReader } from "../../bit-reader.ts";
import { BLACK, rgba, TRANSPARENT, WHITE, type Colour, type TextStyle } from "../page.ts";

export interface Step {
  readonly rows: number;
  readonly columns: number;
}

const RIGHT: Step = { rows: 0, columns: 1 };
const LEFT: Step = { rows: 0, columns: -1 };
const DOWN: Step = { rows: 1, columns: 0 };
const UP: Step = { rows: -1, columns: 0 };
const DIRECTIONS = [RIGHT, LEFT, DOWN, UP];

/** Solid, flashing (which is shown steady), translucent and transparent. */
const OPACITIES = [255, 255, 128, 0];
/** Level 2 is white in the standard's shortest list of colours, and is what most captions use, so it is bright. */
const LEVELS = [0, 112, 224, 255];
/** Small, standard and large. */
const PEN_SCALES = [0.8, 1, 1.12];
/** None, raised, depressed, uniform, left shadow and right shadow. */
const EDGES = [undefined, "shadow", "shadow", "outline", "shadow", "shadow"] as const;
const HIDDEN_TEXT_TAG = 15;
/** Left, right, centre and full, as the share of a row's spare room that lies before it. */
const JUSTIFICATIONS = [0, 1, 0.5, 0];

export interface Pen {
  readonly colour: Colour;
  readonly background: Colour;
  readonly edgeColour: Colour;
  readonly edge: (typeof EDGES)[number];
  readonly italic: boolean;
  readonly underline: boolean;
  readonly scale: number;
  readonly hidden: boolean;
}

export interface WindowAttributes {
  readonly fill: Colour;
  readonly border: Colour | undefined;
  readonly wordWrap: boolean;
  readonly print: Step;
  readonly scroll: Step;
  readonly justification: number;
}

export interface WindowDefinition {
  readonly visible: boolean;
  /** The lowest number is on top. */
  readonly priority: number;
  /** The anchor is in hundredths of the safe area, not in grid points. */
  readonly relative: boolean;
  readonly anchorVertical: number;
  readonly anchorHorizontal: number;
  /** 0 to 8, from the top left corner to the bottom right. */
  readonly anchorPoint: number;
  readonly rows: number;
  readonly columns: number;
  readonly windowStyle: number;
  readonly penStyle: number;
}

function readColour(body: BitReader, alpha = OPACITIES[body.bits(2)]): Colour {
  const level = (): number => LEVELS[body.bits(2)] ?? 0;
  return rgba(level(), level(), level(), alpha);
}

export function readWindowDefinition(body: BitReader): WindowDefinition {
  return {
    visible: body.skip(2).flag(),
    priority: body.skip(2).bits(3),
    relative: body.flag(),
    anchorVertical: body.bits(7),
    anchorHorizontal: body.bits(8),
    anchorPoint: Math.min(body.bits(4), 8),
    rows: body.bits(4) + 1,
    columns: body.skip(2).bits(6) + 1,
    windowStyle: body.skip(2).bits(3),
    penStyle: body.bits(3),
  };
}

export function readWindowAttributes(body: BitReader): WindowAttributes {
  const [fill, borderTypeLow, border, borderTypeHigh] = [
    readColour(body),
    body.bits(2),
    readColour(body, 255),
    body.bits(1),
  ];
  const wordWrap = body.flag();
  const [print = RIGHT, scroll = UP] = [DIRECTIONS[body.bits(2)], DIRECTIONS[body.bits(2)]];
  // Many encoders leave the scroll direction at zero, which lies along the text and so cannot be meant.
  const crosses = (print.rows === 0) !== (scroll.rows === 0);
  return {
    fill,
    border: borderTypeLow + borderTypeHigh > 0 ? border : undefined,
    wordWrap,
    print,
    scroll: crosses ? scroll : print.rows === 0 ? UP : LEFT,
    justification: JUSTIFICATIONS[body.bits(2)] ?? 0,
  };
}

export function readPenAttributes(body: BitReader): Partial<Pen> {
  return {
    hidden: body.bits(4) === HIDDEN_TEXT_TAG,
    scale: PEN_SCALES[body.skip(2).bits(2)] ?? 1,
    italic: body.flag(),
    underline: body.flag(),
    edge: EDGES[body.bits(3)],
  };
}

export function readPenColours(body: BitReader): Partial<Pen> {
  return { colour: readColour(body), background: readColour(body), edgeColour: readColour(body.skip(2), 255) };
}

/** Styles 1 to 3 are for pop-on captions and 4 to 6 for roll-up: plain, without a fill, and centred. 7 is a ticker. */
export function predefinedWindow(style: number): WindowAttributes {
  const ticker = style === 7;
  return {
    fill: style === 2 || style === 5 ? TRANSPARENT : BLACK,
    border: undefined,
    wordWrap: style >= 4 && !ticker,
    print: ticker ? DOWN : RIGHT,
    scroll: ticker ? LEFT : UP,
    justification: style === 3 || style === 6 ? 0.5 : 0,
  };
}

/** Styles 1 to 5 differ in their fonts alone. 6 and 7 have an outline in place of a background. */
export function predefinedPen(style: number): Pen {
  const outlined = style >= 6;
  return {
    colour: WHITE,
    background: outlined ? TRANSPARENT : BLACK,
    edgeColour: BLACK,
    edge: outlined ? "outline" : undefined,
    italic: false,
    underline: false,
    scale: 1,
    hidden: false,
  };
}

export function styleOf({ colour, background, italic, underline, edge, edgeColour }: Pen): TextStyle {
  return { colour, background, italic, underline, edge: edge && { kind: edge, colour: edgeColour } };
}
