// The on-screen display.

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Rect extends Size {
  readonly x: number;
  readonly y: number;
}

/** Shapes are laid out on a screen this many units high, and as wide as the screen's shape makes it. */
export const OSD_HEIGHT = 720;
/** The side of the square in which icons are drawn. */
export const ICON_SIZE = 24;

/** A CSS colour, or a vertical gradient between two. */
export type Paint = string | { readonly top: string; readonly bottom: string };

export interface Box extends Rect {
  readonly kind: "box";
  readonly fill: Paint;
  readonly radius?: number;
  /** The colour of a line along its edge. */
  readonly outline?: string;
}

/** One line, centred vertically in its rectangle, and cut with an ellipsis if it is too wide. */
export interface Text extends Rect {
  readonly kind: "text";
  readonly text: string;
  readonly size: number;
  readonly colour: string;
  readonly weight?: "regular" | "bold";
  readonly align?: "left" | "centre" | "right";
}

/** An SVG path, drawn as a line. */
export interface Icon {
  readonly kind: "icon";
  readonly path: string;
  readonly x: number;
  readonly y: number;
  readonly size: number;
  readonly colour: string;
  readonly filled?: boolean;
}

/** Points, as x and y in turn, from 0 to 1 across and down the rectangle. Those outside it are cut off. */
export interface Plot extends Rect {
  readonly kind: "plot";
  readonly style: "dots" | "line";
  readonly points: readonly number[];
  readonly colour: string;
}

/** A hole in all that lies below, through which the picture shows. */
export interface Window extends Rect {
  readonly kind: "window";
  readonly radius: number;
}

/** In degrees north and east. */
export interface Bounds {
  readonly west: number;
  readonly south: number;
  readonly east: number;
  readonly north: number;
}

/** The part of Japan within `bounds`, with degrees laid evenly over the rectangle. */
export interface JapanMap extends Rect {
  readonly kind: "map";
  readonly radius: number;
  readonly bounds: Bounds;
  /** Places in `AREAS`. */
  readonly marked: readonly number[];
  readonly colours: Readonly<Record<"sea" | "land" | "border" | "marked", string>>;
}

export type Shape = Box | Text | Icon | Plot | Window | JapanMap;
