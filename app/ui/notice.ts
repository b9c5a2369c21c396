import type { PlaybackStatus, Rect, Shape } from "../api.ts";
import { COLOURS, ICONS, panel } from "./theme.ts";

interface Notice {
  readonly icon: string;
  readonly title: string;
  readonly detail: string;
}

const SIZE = { width: 760, height: 232 };
const PADDING = 28;
const ICON = 64;

function explain({ state, video, audio }: PlaybackStatus, bannerUp: boolean): Notice | undefined {
  if (state === "no-signal")
    return { icon: ICONS.aerial, title: "No signal", detail: "Check the aerial or the source." };
  if (state === "scrambled")
    return { icon: ICONS.lock, title: "Scrambled", detail: "This channel needs a subscription." };
  if (state === "off-air")
    return { icon: ICONS.screen, title: "Off the air", detail: "This channel is not broadcasting now." };
  if (video?.problem) return { icon: ICONS.screen, title: "No picture", detail: video.problem };
  // Over a good picture this stays only as long as the banner.
  if (audio?.problem && (bannerUp || !video)) return { icon: ICONS.muted, title: "No sound", detail: audio.problem };
  return video ? undefined : { icon: ICONS.music, title: "Radio", detail: "This channel has sound only." };
}

/** Says in the middle of the screen why there is no picture or no sound. */
export function notice(safe: Rect, status: PlaybackStatus, bannerUp: boolean): Shape[] {
  const content = explain(status, bannerUp);
  if (!content) return [];
  const width = Math.min(SIZE.width, safe.width);
  const area = {
    x: safe.x + (safe.width - width) / 2,
    y: safe.y + (safe.height - SIZE.height) / 2 - 24,
    width,
    height: SIZE.height,
  };
  const line = { kind: "text", x: area.x + PADDING, width: width - 2 * PADDING, align: "centre" } as const;
  return [
    panel(area),
    {
      kind: "icon",
      path: content.icon,
      x: area.x + (width - ICON) / 2,
      y: area.y + PADDING,
      size: ICON,
      colour: COLOURS.accent,
    },
    { ...line, y: area.y + 108, height: 48, text: content.title, size: 38, weight: "bold", colour: COLOURS.text },
    { ...line, y: area.y + 164, height: 36, text: content.detail, size: 25, colour: COLOURS.dimText },
  ];
}
