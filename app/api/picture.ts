// What the broadcast says of a picture's shape, and where the app puts it.
import type { Rect, Size } from "./shapes.ts";

/** A screen on which the broadcaster has laid the picture, with its top left corner at `x` and `y`. */
export interface BackgroundGrid extends Size {
  /** Its width over its height on the glass. */
  readonly shape: number;
  readonly x: number;
  readonly y: number;
}

/** Sizes are in samples. */
export interface PictureGeometry extends Size {
  /** The width of a sample over its height. */
  readonly sampleAspect: number;
  /** From the sequence display extension. */
  readonly displaySize?: Size;
  /** The active format description's code. */
  readonly afd?: number;
  /** What bar data leaves of the frame. */
  readonly betweenBars?: Rect;
  readonly grid?: BackgroundGrid;
}

/** Which samples of the picture go to which pixels of the screen. */
export interface Placement {
  readonly from: Rect;
  readonly to: Rect;
  /** The picture's pan vectors move `from`, but not out of this. */
  readonly panWithin?: Rect;
}
