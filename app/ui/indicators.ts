// The small things along the top of the screen.
import type { Rect, Shape } from "../api.ts";
import { MAX_VOLUME } from "../sound/volume.ts";
import { COLOURS, ICONS, panel } from "./theme.ts";

const HEIGHT = 72;
const ICON = 36;
const INSET = (HEIGHT - ICON) / 2;
const BAR = { width: 260, height: 10 };
const LEVEL_WIDTH = 64;

function iconAt(area: Rect, path: string, colour: string): Shape {
  return { kind: "icon", path, x: area.x + INSET, y: area.y + INSET, size: ICON, colour };
}

export function volumeBar(safe: Rect, volume: number, muted: boolean): Shape[] {
  const area = { x: safe.x, y: safe.y, width: HEIGHT + BAR.width + LEVEL_WIDTH + INSET / 2, height: HEIGHT };
  const bar = {
    kind: "box",
    x: area.x + HEIGHT,
    y: area.y + (HEIGHT - BAR.height) / 2,
    ...BAR,
    radius: BAR.height / 2,
  } as const;
  const level = { x: bar.x + BAR.width, y: area.y, width: LEVEL_WIDTH, height: HEIGHT };
  return [
    panel(area),
    iconAt(area, muted ? ICONS.muted : ICONS.speaker, COLOURS.text),
    { ...bar, fill: COLOURS.track },
    { ...bar, width: (BAR.width * volume) / MAX_VOLUME, fill: muted ? COLOURS.dimText : COLOURS.accent },
    { kind: "text", ...level, text: String(volume), size: 28, weight: "bold", align: "centre", colour: COLOURS.text },
  ];
}

export function muteSign(safe: Rect): Shape[] {
  const area = { x: safe.x, y: safe.y, width: HEIGHT, height: HEIGHT };
  return [panel(area), iconAt(area, ICONS.muted, COLOURS.accent)];
}

function cornerText(safe: Rect, width: number, text: string, size: number, colour: string): Shape[] {
  const area = { x: safe.x + safe.width - width, y: safe.y, width, height: HEIGHT };
  return [panel(area), { kind: "text", ...area, text, size, weight: "bold", align: "centre", colour }];
}

export function typedDigits(safe: Rect, digits: string): Shape[] {
  return cornerText(safe, 160, `${digits}–`, 44, COLOURS.accent);
}

export function toast(safe: Rect, text: string): Shape[] {
  return cornerText(safe, 320, text, 28, COLOURS.text);
}
