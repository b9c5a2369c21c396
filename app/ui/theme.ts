import { OSD_HEIGHT, type Box, type Rect, type Size } from "../api.ts";

export const COLOURS = {
  text: "#ffffff",
  dimText: "#b9c3d6",
  accent: "#ffb347",
  onAccent: "#1b1405",
  chip: "rgba(255, 255, 255, 0.14)",
  track: "rgba(255, 255, 255, 0.22)",
} as const;

/** Line drawings in the API's icon square. */
export const ICONS = {
  speaker: "M3 9.5h3.5L11.5 5v14l-5-4.5H3z M15 9.2a4 4 0 0 1 0 5.6 M17.8 6.2a8.2 8.2 0 0 1 0 11.6",
  muted: "M3 9.5h3.5L11.5 5v14l-5-4.5H3z M15.5 9.5l5 5 M20.5 9.5l-5 5",
  lock: "M5.5 11h13v9.5h-13z M8.5 11V7.5a3.5 3.5 0 0 1 7 0V11 M12 15v1.6",
  aerial: "M12 21V8 M4 4l16 6 M6.5 2.5l-2 5 M12 4.5l-2 5 M17.5 6.5l-2 5 M8 21h8",
  screen: "M3 5h18v12H3z M8.5 20.5h7",
  music: "M9 17.5V5.5l10-2v12 M9 17.5a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0 M19 15.5a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0",
} as const;

/** Televisions may hide this share of each side. */
const OVERSCAN = 0.05;

/** The title-safe area, in the units of the on-screen display. */
export function safeArea(screen: Size): Rect {
  const width = (OSD_HEIGHT * screen.width) / screen.height;
  const kept = 1 - 2 * OVERSCAN;
  return { x: width * OVERSCAN, y: OSD_HEIGHT * OVERSCAN, width: width * kept, height: OSD_HEIGHT * kept };
}

export function panel(area: Rect): Box {
  return {
    kind: "box",
    ...area,
    radius: 20,
    fill: { top: "#181f32", bottom: "#0b0f1b" },
  };
}
