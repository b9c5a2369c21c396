// Random keys, in bursts as a viewer presses them.
import { KEYS, type Key } from "../../../hal/ports/remote.ts";
import type { seededRandom } from "../random.ts";

/** Ways into what single random keys would seldom reach. Each starts by leaving standby and any menu. */
const ERRANDS = [
  "menu down down down down down down ok ok",
  "guide right right record guide",
  "record",
  "pause",
  "pause info info info info play",
  "play down play",
  "play down play forward forward play",
  "play up ok up ok down ok back",
  "channel-up",
  "volume-up volume-up",
].map((keys) => `ok guide menu menu ${keys}`.split(" ") as Key[]);

/** `count` random keys, and some errands between them, within `seconds`, in the order of their times. */
export function drawKeys(count: number, seconds: number, random: ReturnType<typeof seededRandom>) {
  const pick = <Item>(items: readonly Item[]) => items[random.integer(0, items.length - 1)];
  const bursts: Key[][] = [];
  for (let left = count; left > 0; left -= bursts.at(-1).length) {
    const wild = Array.from({ length: random.integer(1, 12) }, () => pick(KEYS));
    bursts.push(wild.slice(0, left));
    if (random.fraction() < 0.3) bursts.splice(-1, 0, pick(ERRANDS));
  }
  return bursts.flatMap((keys, index) => {
    const room = seconds / bursts.length;
    let at = (index + random.fraction() / 2) * room;
    return keys.map((key) => ({ key, at: (at += Math.min(0.05 * 60 ** random.fraction(), room / 2 / keys.length)) }));
  });
}
