import { IsdbReceiver } from "../../firmware/runtime/isdb/isdb-receiver.ts";
import { reportSignal } from "../../firmware/runtime/isdb/signal-report.ts";
import type { SampleFormat } from "../../hal/ports/samples.ts";
import { isdbSignal, type IsdbSignalOptions } from "./isdb-signal.ts";

/** A layer, written as "12 64QAM 3/4 2": segments, modulation, rate and interleaving length. */
export function layer(text: string) {
  const [segments, modulation, rate, interleaving] = text.split(" ");
  return { segments: Number(segments), modulation, rate, interleaving: Number(interleaving) };
}

export const hierarchyOf = (...layers: string[]) => ({ partial: false, layers: layers.map(layer) });
export const partialHierarchyOf = (...layers: string[]) => ({ partial: true, layers: layers.map(layer) });

export async function receiveSamples(format: SampleFormat, chunks: Iterable<Uint8Array>, threaded = false) {
  const receiver = new IsdbReceiver(format, undefined, threaded);
  const packets = [];
  try {
    for (const chunk of chunks) packets.push((await receiver.receive(chunk.slice())).packets);
    const last = await receiver.receive(undefined);
    return { packets: [...packets, last.packets], report: reportSignal(last.state) };
  } finally {
    receiver.close();
  }
}

/** Sends numbered packets through the modulator, a channel, `damage` and the receiver, and sorts what arrives. */
export async function loopback(options: IsdbSignalOptions, { unit = 0, damage = (chunks) => chunks } = {}) {
  const signal = isdbSignal(options);
  const offsetHz = options.units ? signal.centresHz[unit] * (options.channel?.invert ? -1 : 1) : 0;
  const { packets, report } = await receiveSamples(
    { ...signal.format, offsetHz },
    damage(signal.chunks, signal.format),
  );
  return { ...signal.tally(packets, unit), sent: signal.sent(unit), report };
}
