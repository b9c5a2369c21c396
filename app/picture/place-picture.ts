import type { AspectMode, PictureGeometry, Placement, Rect, Size } from "../api.ts";

/** Shapes this close are the same: a 720-sample line is 2.3% wider than the 704 that make up its nominal shape. */
const SAME_SHAPE = 1.025;

function centred(outer: Size, widthShare: number, heightShare: number): Rect {
  const width = outer.width * Math.min(1, widthShare);
  const height = outer.height * Math.min(1, heightShare);
  return { x: (outer.width - width) / 2, y: (outer.height - height) / 2, width, height };
}

/**
 * Fits a picture to a screen of square pixels. `pan-scan` cuts the sides off one that is too wide; `auto` and
 * `letterbox` show all of it. One that is too narrow always gets bars at its sides, unless it is stretched.
 */
export function placePicture(picture: PictureGeometry, screen: Size, mode: AspectMode): Placement {
  const wider = (picture.width * picture.sampleAspect) / picture.height / (screen.width / screen.height);
  const whole = { from: centred(picture, 1, 1), to: centred(screen, 1, 1) };
  if (mode === "stretch" || Math.max(wider, 1 / wider) <= SAME_SHAPE) return whole;
  if (mode === "pan-scan" && wider > 1) return { ...whole, from: centred(picture, 1 / wider, 1) };
  return { ...whole, to: centred(screen, wider, 1 / wider) };
}
