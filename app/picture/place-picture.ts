import type { AspectMode, BackgroundGrid, PictureGeometry, Placement, Rect, Size } from "../api.ts";
import { areasOf, centred, isSameShape, largestIn, SHAPES, type Areas } from "./areas.ts";

/** The smallest centred rectangle around `inner` whose width is `ratio` times its height. */
function smallestAround(inner: Rect, ratio: number): Rect {
  if (isSameShape(ratio, inner.width / inner.height)) return inner;
  const width = Math.max(inner.width, inner.height * ratio);
  return centred({ width, height: width / ratio }, inner);
}

/** The rectangle of samples that is laid over the whole screen. It may reach beyond the frame. */
function viewOf({ active, guarded, narrowWindow, sampleAspect }: Areas, shape: number, mode: AspectMode): Rect {
  const ratio = shape / sampleAspect;
  const whole = smallestAround(active, ratio);
  const filling = largestIn(active, ratio);
  switch (mode) {
    case "stretch":
      return active;
    case "letterbox":
      return whole;
    case "pan-scan":
      return filling.width < active.width ? filling : whole;
    case "auto": {
      const needed = smallestAround(shape < SHAPES.between ? (narrowWindow ?? guarded) : guarded, ratio);
      return needed.height > filling.height ? needed : filling;
    }
  }
}

/** The part of `frame` that lies in `view`, and where it comes if that is laid over the screen. */
function project(frame: Rect, view: Rect, screen: Size): Placement {
  const [x, y] = [Math.max(frame.x, view.x), Math.max(frame.y, view.y)];
  const width = Math.max(0, Math.min(frame.x + frame.width, view.x + view.width) - x);
  const height = Math.max(0, Math.min(frame.y + frame.height, view.y + view.height) - y);
  const [across, down] = [screen.width / view.width, screen.height / view.height];
  return {
    from: { x, y, width, height },
    to: { x: (x - view.x) * across, y: (y - view.y) * down, width: width * across, height: height * down },
  };
}

/** The grid is fitted like a picture. A line of the picture takes a line of the grid, and its samples keep their shape. */
function placeOnGrid({ frame, sampleAspect }: Areas, grid: BackgroundGrid, screen: Size, mode: AspectMode): Placement {
  const gridAspect = (grid.shape * grid.height) / grid.width;
  const { from, to } = placePicture({ width: grid.width, height: grid.height, sampleAspect: gridAspect }, screen, mode);
  const samples = isSameShape(gridAspect, sampleAspect) ? 1 : gridAspect / sampleAspect;
  const view = { ...from, x: frame.x + (from.x - grid.x) * samples, y: from.y - grid.y, width: from.width * samples };
  const inside = project(frame, view, to);
  return { from: inside.from, to: { ...inside.to, x: to.x + inside.to.x, y: to.y + inside.to.y } };
}

/**
 * Fits a picture to a screen of square pixels. `letterbox` shows all of its active area; `pan-scan` cuts the sides off
 * one that is too wide; `auto` cuts only what the broadcaster allows; `stretch` alone gives up its shape.
 */
export function placePicture(picture: PictureGeometry, screen: Size, mode: AspectMode): Placement {
  const areas = areasOf(picture);
  if (picture.grid) return placeOnGrid(areas, picture.grid, screen, mode);
  const view = viewOf(areas, screen.width / screen.height, mode);
  return { ...project(areas.frame, view, screen), panWithin: areas.frame };
}
