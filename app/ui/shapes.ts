// Short ways to make shapes, and to cut up rectangles.
import type { Box, Icon, Paint, Rect, Shape, Text } from "../api.ts";
import { COLOURS } from "./theme.ts";

export type TextStyle = Pick<Text, "weight" | "align">;

export const BOLD: TextStyle = { weight: "bold" };
export const RIGHT: TextStyle = { align: "right" };
export const CENTRED: TextStyle = { align: "centre" };
export const BOLD_CENTRED: TextStyle = { weight: "bold", align: "centre" };

export function text(
  { x, y, width, height }: Rect,
  content: string,
  size: number,
  colour: string,
  style?: TextStyle,
): Text {
  return { kind: "text", x, y, width, height, text: content, size, colour, weight: style?.weight, align: style?.align };
}

export function box({ x, y, width, height }: Rect, fill: Paint, radius = 0): Box {
  return { kind: "box", x, y, width, height, fill, radius };
}

/** In the middle of the area. */
export function icon(area: Rect, path: string, size: number, colour: string, filled?: boolean): Icon {
  const { x, y } = centred(area, size, size);
  return { kind: "icon", path, x, y, size, colour, filled };
}

/** A bar filled to a share from 0 to 1. */
export function meter(area: Rect, share: number, colour: string, track: string = COLOURS.track): Shape[] {
  const radius = area.height / 2;
  const filled = { ...area, width: Math.round(area.width * Math.max(0, Math.min(share, 1))) };
  return [box(area, track, radius), ...(filled.width > 0 ? [box(filled, colour, radius)] : [])];
}

export function inset({ x, y, width, height }: Rect, across: number, down = across): Rect {
  return { x: x + across, y: y + down, width: width - 2 * across, height: height - 2 * down };
}

export function centred(area: Rect, width: number, height: number): Rect {
  return inset(area, (area.width - width) / 2, (area.height - height) / 2);
}

/** A band across the area, so far below its top. */
export function band({ x, y, width }: Rect, below: number, height: number): Rect {
  return { x, y: y + below, width, height };
}

/** What is left of a rectangle, from which parts are cut, each followed by a gap. */
export class Space {
  rest: Rect;

  constructor(area: Rect) {
    this.rest = area;
  }

  top(height: number, gap = 0): Rect {
    const { rest } = this;
    this.rest = band(rest, height + gap, rest.height - height - gap);
    return band(rest, 0, height);
  }

  bottom(height: number, gap = 0): Rect {
    const { rest } = this;
    this.rest = band(rest, 0, rest.height - height - gap);
    return band(rest, rest.height - height, height);
  }

  left(width: number, gap = 0): Rect {
    const { x, y, width: whole, height } = this.rest;
    this.rest = { x: x + width + gap, y, width: whole - width - gap, height };
    return { x, y, width, height };
  }

  right(width: number, gap = 0): Rect {
    const { x, y, width: whole, height } = this.rest;
    this.rest = { x, y, width: whole - width - gap, height };
    return { x: x + whole - width, y, width, height };
  }
}
