// Small jobs on interleaved samples, done in place.
import { FIVE_ONE_CHANNELS } from "../../ports/audio.ts";
import * as alsa from "../uapi/alsa.ts";

/** Where the port has the channel for each position. */
const PORT_CHANNELS = new Map([
  [alsa.SND_CHMAP_FL, 0],
  [alsa.SND_CHMAP_FR, 1],
  [alsa.SND_CHMAP_FC, 2],
  [alsa.SND_CHMAP_LFE, 3],
  [alsa.SND_CHMAP_RL, 4],
  [alsa.SND_CHMAP_SL, 4],
  [alsa.SND_CHMAP_RR, 5],
  [alsa.SND_CHMAP_SR, 5],
]);
/** Front, rear, centre and LFE. */
const CUSTOMARY_ORDER = [0, 1, 4, 5, 2, 3];

/** For each of a card's six channels, which of the port's it takes. */
export function surroundOrder(positions: readonly number[] = []): readonly number[] {
  const order = positions.flatMap((position) => PORT_CHANNELS.get(position) ?? []);
  return order.length === FIVE_ONE_CHANNELS && new Set(order).size === order.length ? order : CUSTOMARY_ORDER;
}

export function reorder(samples: Int16Array, order: readonly number[]): void {
  const original = samples.slice();
  order.forEach((from, to) => {
    for (let at = 0; at < samples.length; at += order.length) samples[at + to] = original[at + from] ?? 0;
  });
}

export function fade(samples: Int16Array, channels: number, direction: "in" | "out"): void {
  const frames = samples.length / channels;
  samples.forEach((sample, index) => {
    const share = (Math.floor(index / channels) + 1) / frames;
    samples[index] = sample * (direction === "in" ? share : 1 - share);
  });
}
