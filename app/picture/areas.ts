// Which parts of a frame matter, from its size, its display extension, its AFD and its bar data.
import type { PictureGeometry, Rect, Size } from "../api.ts";

export const SHAPES = { narrow: 4 / 3, between: 14 / 9, wide: 16 / 9 };
/** Shapes this close are the same: a 720-sample line is 2.3% wider than the 704 that make up its nominal shape. */
const SAME_SHAPE = 1.025;

export const isSameShape = (one: number, other: number): boolean => Math.max(one / other, other / one) <= SAME_SHAPE;

/** Each lies inside the one before. */
export interface Areas {
  readonly sampleAspect: number;
  /** All that is picture. */
  readonly frame: Rect;
  /** What is not bars. */
  readonly active: Rect;
  /** What the programme cannot do without. */
  readonly guarded: Rect;
  /** The display extension's window for a 4:3 screen, if there is one. */
  readonly narrowWindow: Rect | undefined;
}

/** The shapes of the active and the protected area (A/53 part 4, table 6.11). The codes 2 and 3 lie at the top. */
const ACTIVE_FORMATS = new Map<number, { readonly active: number; readonly guarded?: number; readonly top?: true }>([
  [2, { active: SHAPES.wide, top: true }],
  [3, { active: SHAPES.between, top: true }],
  [4, { active: SHAPES.wide }],
  [9, { active: SHAPES.narrow }],
  [10, { active: SHAPES.wide }],
  [11, { active: SHAPES.between }],
  [13, { active: SHAPES.narrow, guarded: SHAPES.between }],
  [14, { active: SHAPES.wide, guarded: SHAPES.between }],
  [15, { active: SHAPES.wide, guarded: SHAPES.narrow }],
]);
const AFD = { widerThanWide: 4, wholeFrame: 8 };

export function centred({ width, height }: Size, on: Rect): Rect {
  return { x: on.x + (on.width - width) / 2, y: on.y + (on.height - height) / 2, width, height };
}

/** The largest centred rectangle whose width in samples is `ratio` times its height. */
export function largestIn(outer: Rect, ratio: number): Rect {
  if (isSameShape(ratio, outer.width / outer.height)) return outer;
  const width = Math.min(outer.width, outer.height * ratio);
  return centred({ width, height: width / ratio }, outer);
}

/** Leaves out what is coded but is not picture, and gives the rest its nominal shape if it is that near. */
function frameOf({ width, height, sampleAspect }: PictureGeometry): Pick<Areas, "frame" | "sampleAspect"> {
  const lines = height === 1088 ? 1080 : height;
  const coded = (width * sampleAspect) / lines;
  const shape = [SHAPES.narrow, SHAPES.wide].find((nominal) => isSameShape(nominal, coded));
  // B32 table 1-1, note 2; and BT.601, whose sample shapes H.264 uses.
  const columns = width === 544 ? 540 : width === 720 && shape && coded / shape > 1.02 ? 704 : width;
  return {
    frame: { x: (width - columns) / 2, y: 0, width: columns, height: lines },
    sampleAspect: shape ? (shape * lines) / columns : sampleAspect,
  };
}

export function areasOf(picture: PictureGeometry): Areas {
  const { frame, sampleAspect } = frameOf(picture);
  const { displaySize, afd, betweenBars } = picture;
  const part = (outer: Rect, shape: number): Rect => largestIn(outer, shape / sampleAspect);
  // Encoders state all kinds of display sizes. The standards use two: 4:3 across a wide frame, and 16:9 down a narrow one.
  const displays = (shape: number, side: keyof Size): boolean =>
    displaySize !== undefined &&
    isSameShape((displaySize.width * sampleAspect) / displaySize.height, shape) &&
    isSameShape(displaySize[side], frame[side]);

  const format = ACTIVE_FORMATS.get(afd ?? 0);
  // The AFD comes before bar data, unless it gives no exact shape (A/53 part 4, 6.2.5).
  const bars = afd === AFD.widerThanWide || (!format && afd !== AFD.wholeFrame) ? betweenBars : undefined;
  const described = format && { ...part(frame, format.active), ...(format.top && { y: 0 }) };
  const active = bars ?? described ?? (displays(SHAPES.wide, "width") ? part(frame, SHAPES.wide) : frame);
  const window = part(frame, SHAPES.narrow);
  return {
    sampleAspect,
    frame,
    active,
    guarded: format?.guarded ? part(active, format.guarded) : active,
    narrowWindow: displays(SHAPES.narrow, "height") && window.width < frame.width ? window : undefined,
  };
}
