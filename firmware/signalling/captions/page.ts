// What every caption decoder gives out.

/** 0xRRGGBBAA, with straight alpha. */
export type Colour = number;

export const rgba = (red: number, green: number, blue: number, alpha = 255): Colour =>
  ((red << 24) | (green << 16) | (blue << 8) | alpha) >>> 0;

export const alphaOf = (colour: Colour): number => colour & 0xff;
export const withAlpha = (colour: Colour, alpha: number): Colour => ((colour & ~0xff) | alpha) >>> 0;

/** Red in bit 0, green in bit 1 and blue in bit 2, as teletext, DVB and ARIB number the eight plain colours. */
export const primaryColour = (bits: number, level = 255, alpha = 255): Colour =>
  rgba(bits & 1 ? level : 0, bits & 2 ? level : 0, bits & 4 ? level : 0, alpha);

export const TRANSPARENT = rgba(0, 0, 0, 0);
export const BLACK = rgba(0, 0, 0);
export const WHITE = rgba(255, 255, 255);

export interface Area {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface TextStyle {
  readonly colour: Colour;
  readonly background: Colour;
  readonly italic?: boolean;
  readonly bold?: boolean;
  readonly underline?: boolean;
  readonly edge?: { readonly kind: "outline" | "shadow"; readonly colour: Colour } | undefined;
}

export const PLAIN_STYLE: TextStyle = { colour: WHITE, background: BLACK };

/** One byte a pixel, row after row, each an index into the palette. */
export interface Bitmap {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8Array;
  readonly palette: readonly Colour[];
}

/** One character. Its background fills the area, and its glyph stands in the middle. */
export interface Cell extends Area {
  readonly text: string;
  readonly style: TextStyle;
  readonly glyphWidth: number;
  readonly glyphHeight: number;
  /** A downloaded glyph, which is drawn in place of the text. */
  readonly bitmap?: Bitmap | undefined;
  /** It gives the reading of the characters beside it, and is no part of the sentence. */
  readonly ruby?: boolean;
}

/** All that is on the screen at one time, on a canvas of its own size. Fills lie under images, and images under text. */
export interface CaptionPage {
  readonly width: number;
  readonly height: number;
  /** The canvas keeps its shape on a wider screen. Otherwise it is stretched to fit. */
  readonly keepsShape: boolean;
  readonly fills: readonly (Area & { readonly colour: Colour })[];
  readonly images: readonly (Area & { readonly bitmap: Bitmap })[];
  /** In reading order, as are the cells of each. */
  readonly lines: readonly (readonly Cell[])[];
  /** Lines run downwards. */
  readonly vertical?: boolean;
}

/** A change of the screen. It takes the place of any that was given for the same time or a later one. */
export interface TimedPage {
  /** In seconds, on the caller's time line. */
  readonly time: number;
  /** When it goes, if no other has come by then. */
  readonly until: number;
  /** Undefined is an empty screen. */
  readonly page: CaptionPage | undefined;
}

export const isBlank = ({ text }: { readonly text: string }): boolean => text.trim() === "";

/** Takes the payloads of the PES packets of one PID. One that is cut short, or is no such payload, does no harm. */
export interface PesDecoder {
  push(payload: Uint8Array, time: number, afterGap: boolean): void;
}
