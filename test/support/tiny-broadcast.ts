import { seededRandom } from "./random.ts";
import { TICK, Transmitter } from "./soak/transmitter.ts";

export const TINY_CHANNEL = { multiplex: 0, serviceId: 1 };

const plan = { transportStreamId: 1, serviceIds: [1], seconds: 1, changeEvery: 60, wrapAt: 3600 };
const transmitter = new Transmitter(plan, { ...seededRandom(1), integer: (lowest) => lowest });

/** One service that costs little to decode: five small pictures a second, mono sound, and a guide. */
export function tinyBroadcast(seconds: number) {
  const packetsOf = transmitter.listen();
  return Buffer.concat(Array.from({ length: Math.round(seconds / TICK) }, (_, tick) => packetsOf(tick)));
}

/** The same in real time. Returns what gives the packets that have been sent since it was last called. */
export function tuneToTinyBroadcast() {
  const packetsOf = transmitter.listen();
  const ticks = () => Math.floor(performance.now() / 1000 / TICK);
  let sent = ticks();
  return () => Buffer.concat(Array.from({ length: ticks() - sent }, () => packetsOf(sent++)));
}
