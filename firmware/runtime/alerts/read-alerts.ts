import type { Alert } from "../../../app/api.ts";
import type { Source } from "../../../hal/ports/tuner.ts";
import type { Region } from "../../signalling/region.ts";
import { ProgramTables } from "../reception/program-tables.ts";
import { AlertMonitor } from "./monitor.ts";
import { observeFrame } from "./observation.ts";
import { StreamScout } from "./stream-scout.ts";

/**
 * Reads a source to its end, and tells of each change as soon as it is known, timed in seconds of the source. What is
 * still in force at the end is not said to be over.
 */
export async function readAlerts(
  source: Source,
  given: Partial<Region>,
  changed: (alert: Alert) => void,
): Promise<void> {
  const monitor = new AlertMonitor((alert) => changed(alert));
  const feed = source.open();
  const seconds = (): number => feed.controls?.seconds ?? reader.seconds;
  const { reader }: StreamScout = new StreamScout(new ProgramTables(given), (observation) =>
    monitor.observe(observation, source.name, seconds()),
  );
  feed.controls?.onFrame((frame) => {
    for (const observation of observeFrame(frame)) monitor.observe(observation, source.name, frame.known);
  });
  try {
    let bytes: Uint8Array | undefined;
    do {
      bytes = await feed.read();
      reader.accept(bytes);
      reader.demux.run();
      monitor.expire(seconds());
    } while (bytes);
  } finally {
    feed.close();
  }
}
