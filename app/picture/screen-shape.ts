import { OSD_HEIGHT, type AspectMode, type PictureGeometry, type Placement, type Rect, type Size } from "../api.ts";
import { placePicture } from "./place-picture.ts";

/** The shape of the television. `auto` takes its pixels to be square. */
export const SCREEN_SHAPES = ["auto", "16:9", "4:3"] as const;
export type ScreenShape = (typeof SCREEN_SHAPES)[number];

/** The whole screen, in the units of the on-screen display, which are square on the glass. */
export function screenArea(pixels: Size, shape: ScreenShape): Rect {
  const ratio = { auto: pixels.width / pixels.height, "16:9": 16 / 9, "4:3": 4 / 3 }[shape];
  return { x: 0, y: 0, width: OSD_HEIGHT * ratio, height: OSD_HEIGHT };
}

/** Fits a picture to a part of the screen's area. */
export function placeInWindow(
  picture: PictureGeometry,
  window: Rect,
  screen: { readonly area: Size; readonly pixels: Size },
  mode: AspectMode,
): Placement {
  const { to, ...source } = placePicture(picture, window, mode);
  const across = screen.pixels.width / screen.area.width;
  const down = screen.pixels.height / screen.area.height;
  return {
    ...source,
    to: {
      x: (window.x + to.x) * across,
      y: (window.y + to.y) * down,
      width: to.width * across,
      height: to.height * down,
    },
  };
}
