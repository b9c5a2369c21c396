import type { Rect, Shape } from "../api.ts";
import { box, centred } from "./shapes.ts";
import { COLOURS } from "./theme.ts";

/** A small screen with a circle on it, which is round only if the box knows the television's true shape. */
export function shapeCheck(area: Rect): Shape[] {
  const side = area.height * 0.72;
  const disc = (diameter: number, fill: string): Shape => box(centred(area, diameter, diameter), fill, diameter / 2);
  return [
    { ...box(area, COLOURS.well, 14), outline: COLOURS.edge },
    disc(side, COLOURS.accent),
    disc(side - 16, COLOURS.well),
  ];
}
