import type { Box, Genre, Rect } from "../api.ts";

export const COLOURS = {
  text: "#ffffff",
  dimText: "#b9c3d6",
  faintText: "#8793ab",
  accent: "#ffb347",
  onAccent: "#1b1405",
  dimOnAccent: "#533a10",
  chip: "rgba(255, 255, 255, 0.14)",
  track: "rgba(255, 255, 255, 0.22)",
  card: "rgba(255, 255, 255, 0.06)",
  edge: "rgba(255, 255, 255, 0.12)",
  shade: "rgba(4, 6, 12, 0.66)",
  well: "#070a13",
  empty: "#161c2c",
  good: "#5fdc9b",
  bad: "#ff6b6b",
  trace: "#6fd0ff",
} as const;

/** The colour of what is written on a row or a button. */
export interface Ink {
  readonly text: string;
  readonly dim: string;
  readonly accent: string;
}

const INKS = {
  plain: { text: COLOURS.text, dim: COLOURS.dimText, accent: COLOURS.accent },
  focused: { text: COLOURS.onAccent, dim: COLOURS.dimOnAccent, accent: COLOURS.onAccent },
};

export const inkFor = (focused: boolean): Ink => (focused ? INKS.focused : INKS.plain);

/** A bright mark, and a ground dark enough for white text. */
export const GENRE_COLOURS: Readonly<Record<Genre | "none", { readonly mark: string; readonly ground: string }>> = {
  film: { mark: "#c792ff", ground: "#37285a" },
  drama: { mark: "#ff8fb8", ground: "#4d2440" },
  news: { mark: "#6cb2ff", ground: "#1c3660" },
  show: { mark: "#ff9470", ground: "#502c27" },
  sport: { mark: "#5fdc9b", ground: "#17453a" },
  children: { mark: "#ffe066", ground: "#47411f" },
  music: { mark: "#f082f0", ground: "#472553" },
  arts: { mark: "#9aa5ff", ground: "#2c2f63" },
  factual: { mark: "#5cd6e6", ground: "#16414f" },
  leisure: { mark: "#b5dd6a", ground: "#33441f" },
  none: { mark: "#8793ab", ground: "#252d43" },
};

/** Type sizes. The smallest is a thirty-third of the screen's height, which reads from a sofa. */
export const SIZES = { small: 22, body: 26, heading: 34 } as const;

/** Televisions may hide this share of each side. */
const OVERSCAN = 0.05;

export function safeArea({ width, height }: Rect): Rect {
  const kept = 1 - 2 * OVERSCAN;
  return { x: width * OVERSCAN, y: height * OVERSCAN, width: width * kept, height: height * kept };
}

export function panel(area: Rect): Box {
  return { kind: "box", ...area, radius: 20, fill: { top: "#181f32", bottom: "#0b0f1b" }, outline: COLOURS.edge };
}

export function backdrop(area: Rect): Box {
  return { kind: "box", ...area, fill: { top: "#161d30", bottom: "#090c16" } };
}
