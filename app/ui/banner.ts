import type { PlaybackStatus, Rect, Shape, SignalStatus } from "../api.ts";
import type { Channel } from "../channels/line-up.ts";
import { COLOURS, panel } from "./theme.ts";

const HEIGHT = 132;
const PADDING = 24;
const NUMBER_WIDTH = 108;
/** Divided by the length of a number, the type size at which it fits its box. */
const NUMBER_SIZE_BY_LENGTH = 152;
const CHIP = { width: 104, height: 40, gap: 10 };
const HIGH_DEFINITION_LINES = 720;

function soundLabel({ channels, lowFrequency, dualMono }: NonNullable<PlaybackStatus["audio"]>): string | undefined {
  if (channels === undefined) return undefined;
  if (dualMono) return "Dual";
  if (channels > 2 || lowFrequency) return `${channels}.${lowFrequency ? 1 : 0}`;
  return channels === 1 ? "Mono" : "Stereo";
}

function chipLabels({ video, audio }: PlaybackStatus): string[] {
  const definition = video?.lines && (video.lines >= HIGH_DEFINITION_LINES ? "HD" : "SD");
  return [definition, audio && soundLabel(audio)].filter((label) => typeof label === "string");
}

function details({ video, audio }: PlaybackStatus, signal: SignalStatus | undefined): string {
  const format = video?.lines ? ` ${video.lines}${video.interlaced ? "i" : "p"}` : "";
  const quality = signal?.locked && signal.mer !== undefined && `MER ${Math.round(signal.mer)} dB`;
  return [video && video.codec + format, audio?.codec, quality].filter(Boolean).join("  ·  ");
}

function chip(label: string, x: number, y: number): Shape[] {
  const area = { x, y, width: CHIP.width, height: CHIP.height };
  return [
    { kind: "box", ...area, radius: CHIP.height / 2, fill: COLOURS.chip },
    { kind: "text", ...area, text: label, size: 22, weight: "bold", align: "centre", colour: COLOURS.text },
  ];
}

/** The channel's number, name and format, along the bottom of the screen. */
export function banner(
  safe: Rect,
  channel: Channel,
  status: PlaybackStatus,
  signal: SignalStatus | undefined,
): Shape[] {
  const area = { ...safe, y: safe.y + safe.height - HEIGHT, height: HEIGHT };
  const number = { x: area.x + PADDING, y: area.y + PADDING, width: NUMBER_WIDTH, height: HEIGHT - 2 * PADDING };
  const labels = chipLabels(status);
  const chipsLeft = area.x + area.width - PADDING + CHIP.gap - labels.length * (CHIP.width + CHIP.gap);
  const textLeft = number.x + number.width + PADDING;
  const line = { kind: "text", x: textLeft, width: chipsLeft - PADDING - textLeft } as const;
  const name = channel.name ?? `Service ${channel.serviceId}`;
  return [
    panel(area),
    { kind: "box", ...number, radius: 14, fill: COLOURS.accent },
    {
      kind: "text",
      ...number,
      text: channel.number,
      size: Math.min(46, NUMBER_SIZE_BY_LENGTH / channel.number.length),
      weight: "bold",
      align: "centre",
      colour: COLOURS.onAccent,
    },
    { ...line, y: number.y, height: 46, text: name, size: 40, weight: "bold", colour: COLOURS.text },
    { ...line, y: number.y + 52, height: 32, text: details(status, signal), size: 24, colour: COLOURS.dimText },
    ...labels.flatMap((label, index) =>
      chip(label, chipsLeft + index * (CHIP.width + CHIP.gap), area.y + (HEIGHT - CHIP.height) / 2),
    ),
  ];
}
