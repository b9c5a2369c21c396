import { ControlListener } from "../../firmware/runtime/isdb/control-listener.ts";
import { FrameCatcher } from "../../firmware/runtime/isdb/frame-catcher.ts";
import {
  encodeSeismicMessage,
  FIRST_CODED_BIT,
  parseSeismicMessage,
  type SeismicMessage,
} from "../../firmware/signalling/arib/seismic-warning.ts";
import { syncWord } from "../../firmware/signalling/arib/tmcc.ts";
import { frameSeconds } from "../../firmware/station/isdb/plan.ts";
import { partialHierarchyOf } from "./isdb-reception.ts";
import { isdbSignal } from "./isdb-signal.ts";
import { seededRandom } from "./random.ts";

export const QUIET: SeismicMessage = { inForce: false, broadcasterId: 5 };
export const HYPOCENTRE = { latitude: 38.1, longitude: 142.9, depth: 24, originTime: 991 };

export const warningOf = (page, fields = {}): SeismicMessage => ({
  inForce: true,
  updateFlag: 0,
  test: false,
  local: true,
  time: 1000,
  page,
  ...fields,
});
export const areaPage = (areas: number[], fields = {}) => warningOf({ areas }, fields);
export const epicentrePage = (page = {}, fields = {}) =>
  warningOf({ total: 1, index: 0, warningId: 77, hypocentre: HYPOCENTRE, ...page }, fields);

/**
 * Japan's usual signal as an RTL-SDR records it, 10 kHz off. A warning's two pages take turns from frame `from` on.
 * `auxiliary` gives other bits for the AC carriers.
 */
export function warningSignal({
  frames = 8,
  from = 4,
  mode = 3,
  guard = "1/8",
  modulation = "QPSK",
  auxiliary = undefined,
  ...channel
}) {
  const ofdm = { mode, guard, bandwidth: 6 };
  const period = frameSeconds(ofdm);
  const messageOf = (frame: number) => {
    const time = 1000 + Math.floor(frame * period);
    return frame < from ? QUIET : (frame - from) % 2 ? epicentrePage({}, { time }) : areaPage([5, 6], { time });
  };
  const signal = isdbSignal({
    ofdm,
    hierarchy: partialHierarchyOf(`1 ${modulation} 2/3 0`, "12 64QAM 3/4 0"),
    frames,
    runOut: false,
    seed: channel.seed,
    channel: { rateHz: 2.048e6, encoding: "cu8", offsetHz: 10e3, ...channel },
    signalling: (frame) => ({
      alarm: frame >= from,
      auxiliary: auxiliary?.(frame) ?? encodeSeismicMessage(messageOf(frame), frame % 2 === 1),
    }),
  });
  const samples = Buffer.concat(Array.from(signal.chunks, (bytes) => bytes.slice()));
  return { ...signal, samples, period, messageOf };
}

/** What a listener makes of some samples. `frame` counts from the start of the samples. */
export function overhear({ format, samples, period }, chunkBytes = 65536) {
  const listener = new ControlListener({ ...format, offsetHz: 0 });
  const frames = [];
  for (let at = 0; at < samples.length; at += chunkBytes)
    frames.push(...listener.push(samples.subarray(at, at + chunkBytes)));
  return [...frames, ...listener.end()].map(({ start, known, alarm, warning }) => ({
    frame: Math.round(start / period) + 0,
    known,
    alarm,
    message: warning && parseSeismicMessage(warning),
  }));
}

/** How many of so many frames of random bits are taken for messages. Each has a true sync word, which is the worst case. */
export function countFalseFrames(frames: number, seed: number) {
  const random = seededRandom(seed);
  const catcher = new FrameCatcher(FIRST_CODED_BIT, parseSeismicMessage);
  let count = 0;
  for (let frame = 0; frame < frames; frame++) {
    const head = [0, ...syncWord(frame % 2 === 1)];
    for (let bit = 0; bit < 204; bit++) {
      const sign = 1 - 2 * (head[bit] ?? random.integer(0, 1));
      if (catcher.push(sign * (0.1 + random.fraction()))) count++;
    }
  }
  return count;
}
