import { readFileSync } from "node:fs";
import { Demultiplexer } from "../runtime/demux/demultiplexer.ts";
import { packagePath } from "../runtime/package-path.ts";
import type { PesPacket } from "../runtime/mux/packets.ts";
import { TICKS_PER_SECOND } from "../runtime/reception/timestamps.ts";
import { CLIP_PIDS, CLIP_SECONDS } from "./services.ts";

const CLIP_TICKS = Math.round(CLIP_SECONDS * TICKS_PER_SECOND);

export type Clip = Readonly<Record<keyof typeof CLIP_PIDS, readonly PesPacket[]>>;

/** The PES packets of a clip, with times counted from its first picture. */
export function loadClip(name: string): Clip {
  const streams = new Map<number, { streamId: number; pts90k: number; dts90k: number; parts: Uint8Array[] }[]>();
  const demux = new Demultiplexer({
    pesStart: (pid, { streamId, pts90k = 0, dts90k = 0 }) =>
      streams.get(pid)?.push({ streamId, pts90k, dts90k, parts: [] }),
    pesData: (pid, payload) => streams.get(pid)?.at(-1)?.parts.push(payload.slice()),
  });
  for (const pid of Object.values(CLIP_PIDS)) {
    streams.set(pid, []);
    demux.openPes(pid);
  }
  demux.push(readFileSync(packagePath(`firmware/station/clips/${name}.m2t`)));
  demux.end();
  demux.run();

  const origin = streams.get(CLIP_PIDS.video)?.[0]?.pts90k ?? 0;
  const packetsOf = (pid: number): PesPacket[] =>
    (streams.get(pid) ?? []).map(({ streamId, pts90k, dts90k, parts }) => ({
      streamId,
      pts90k: pts90k - origin,
      dts90k: dts90k - origin,
      payload: Buffer.concat(parts),
    }));
  return { video: packetsOf(CLIP_PIDS.video), audio: packetsOf(CLIP_PIDS.audio) };
}

/** One stream of a clip for ever, with its times running on from `start90k`. */
export function* looped(packets: readonly PesPacket[], start90k: number): Generator<PesPacket, void> {
  for (let offset = start90k; packets.length > 0; offset += CLIP_TICKS) {
    for (const packet of packets) yield { ...packet, pts90k: packet.pts90k + offset, dts90k: packet.dts90k + offset };
  }
}
