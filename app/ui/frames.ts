// The three frames that views stand in: a whole page, a drawer at the side, and a dialog.
import type { Rect, Shape } from "../api.ts";
import { ICONS } from "./icons.ts";
import { BOLD, BOLD_CENTRED, box, centred, icon, inset, RIGHT, Space, text } from "./shapes.ts";
import { backdrop, COLOURS, panel, SIZES } from "./theme.ts";
import type { Ui } from "./ui.ts";

/** A key, and what it does here. */
export type Hint = readonly [key: "ok" | "back" | "left" | "sideways" | "upDown", action: string];

export interface Heading {
  readonly icon: string;
  readonly title: string;
}

export interface Frame {
  readonly shapes: readonly Shape[];
  /** What is left for the view. */
  readonly body: Rect;
}

export const HINTS_HEIGHT = 34;
const HEADING_HEIGHT = 52;
const CLOCK_WIDTH = 290;
const PADDING = 20;

export function hintBar(ui: Ui, area: Rect, hints: readonly Hint[]): Shape[] {
  const names = { ok: "OK", back: ui.words.keys.back };
  const labels = hints.flatMap(([key, action]) => [key === "ok" || key === "back" ? names[key] : "", action]);
  const widths = ui.measure(labels, SIZES.small);
  const space = new Space(area);
  return hints.flatMap(([key, action], index) => {
    const [keyWidth = 0, actionWidth = 0] = widths.slice(2 * index);
    const cap = space.left(Math.max(keyWidth, 20) + 20, 10);
    return [
      box(cap, COLOURS.chip, 9),
      key === "ok" || key === "back"
        ? text(cap, names[key], SIZES.small, COLOURS.text, BOLD_CENTRED)
        : icon(cap, ICONS[key], 22, COLOURS.text),
      text(space.left(Math.min(actionWidth, space.rest.width), 22), action, SIZES.small, COLOURS.dimText),
    ];
  });
}

function headingShapes(area: Rect, heading: Heading): Shape[] {
  const space = new Space(area);
  return [
    icon(space.left(36, 14), heading.icon, 34, COLOURS.accent),
    text(space.rest, heading.title, SIZES.heading, COLOURS.text, BOLD),
  ];
}

export function page(ui: Ui, heading: Heading, hints: readonly Hint[]): Frame {
  const space = new Space(ui.safe);
  const top = new Space(space.top(HEADING_HEIGHT, PADDING));
  const shapes = [
    backdrop(ui.area),
    text(top.right(CLOCK_WIDTH), ui.say.clock, SIZES.body, COLOURS.dimText, RIGHT),
    ...headingShapes(top.rest, heading),
    ...hintBar(ui, space.bottom(HINTS_HEIGHT, PADDING), hints),
  ];
  return { shapes, body: space.rest };
}

function framed(ui: Ui, area: Rect, heading: Heading, hints: readonly Hint[]): Frame {
  const space = new Space(inset(area, PADDING));
  const shapes = [
    panel(area),
    ...headingShapes(inset(space.top(HEADING_HEIGHT, 12), 16, 0), heading),
    ...hintBar(ui, inset(space.bottom(HINTS_HEIGHT, 14), 8, 0), hints),
  ];
  return { shapes, body: space.rest };
}

/** It leaves most of the picture in sight. */
export function drawer(ui: Ui, width: number, heading: Heading, hints: readonly Hint[]): Frame {
  return framed(ui, { ...ui.safe, width }, heading, hints);
}

const DIALOG_WIDTH = 640;
const DIALOG_MARGINS = 2 * PADDING + HEADING_HEIGHT + 12 + HINTS_HEIGHT + 14;

/** It is as tall as its body asks, if the screen allows. */
export function dialog(ui: Ui, bodyHeight: number, heading: Heading, hints: readonly Hint[]): Frame {
  const area = centred(ui.safe, DIALOG_WIDTH, Math.min(bodyHeight + DIALOG_MARGINS, ui.safe.height));
  const { shapes, body } = framed(ui, area, heading, hints);
  return { shapes: [box(ui.area, COLOURS.shade), ...shapes], body };
}

/** The live picture, as wide as the area, in the shape of the screen. */
export function preview(ui: Ui, area: Rect): Shape[] {
  const { blocked, status } = ui.model;
  const dark = blocked || status?.state !== "playing" || !status.video?.lines || status.video.problem !== undefined;
  if (!dark) return [{ kind: "window", ...area, radius: 14 }];
  return [box(area, COLOURS.well, 14), icon(area, blocked ? ICONS.lock : ICONS.screen, 48, COLOURS.faintText)];
}
