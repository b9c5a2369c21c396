// The small things along the top of the screen.
import type { Rect, Shape } from "../api.ts";
import { MAX_VOLUME } from "../sound/volume.ts";
import { ICONS } from "./icons.ts";
import { BOLD_CENTRED, centred, icon, meter, Space, text } from "./shapes.ts";
import { COLOURS, panel } from "./theme.ts";
import type { Ui } from "./ui.ts";

const HEIGHT = 72;
const ICON = 36;
const BAR = { width: 260, height: 10 };
const TYPE_SIZE = 28;

export function volumeBar(safe: Rect, volume: number, muted: boolean): Shape[] {
  const area = { ...safe, width: BAR.width + 2 * HEIGHT, height: HEIGHT };
  const space = new Space(area);
  return [
    panel(area),
    icon(space.left(HEIGHT), muted ? ICONS.muted : ICONS.speaker, ICON, COLOURS.text),
    text(space.right(HEIGHT), String(volume), TYPE_SIZE, COLOURS.text, BOLD_CENTRED),
    ...meter(centred(space.rest, BAR.width, BAR.height), volume / MAX_VOLUME, muted ? COLOURS.dimText : COLOURS.accent),
  ];
}

export function muteSign(safe: Rect): Shape[] {
  const area = { ...safe, width: HEIGHT, height: HEIGHT };
  return [panel(area), icon(area, ICONS.muted, ICON, COLOURS.accent)];
}

function cornerText(safe: Rect, width: number, content: string, size: number, colour: string): Shape[] {
  const area = new Space({ ...safe, height: HEIGHT }).right(Math.min(width, safe.width));
  return [panel(area), text(area, content, size, colour, BOLD_CENTRED)];
}

export function typedDigits(safe: Rect, digits: string): Shape[] {
  return cornerText(safe, 160, `${digits}–`, 44, COLOURS.accent);
}

export function toast(ui: Ui): Shape[] {
  const [width = 0] = ui.measure([ui.toastText], TYPE_SIZE);
  return cornerText(ui.safe, width + HEIGHT, ui.toastText, TYPE_SIZE, COLOURS.text);
}
