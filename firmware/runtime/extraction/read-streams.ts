import type { Source } from "../../../hal/ports/tuner.ts";
import { splicerFor, type EmergencySplicer } from "../audio/emergency-splicer.ts";
import type { DemuxCounters } from "../demux/demultiplexer.ts";
import { isSameStream, mainStreams, pidsOf, type MainStreams } from "../reception/main-streams.ts";
import { MultiplexReader } from "../reception/multiplex-reader.ts";
import type { ProgramTables } from "../reception/program-tables.ts";
import { TICKS_PER_SECOND } from "../reception/timestamps.ts";

/** Takes an elementary stream as fast as it can. */
export interface StreamConsumer<Codec> {
  /** Bytes from now on belong to a new stream. */
  start(codec: Codec): void;
  /** The bytes become the consumer's. `time` is the time stamp that came with them, in seconds. */
  push(bytes: Uint8Array, afterGap: boolean, time?: number): void;
  /** Settles once it wants more, which is the back-pressure on the source. */
  drain(): Promise<void>;
}

const KINDS = ["video", "audio"] as const;
type Kind = (typeof KINDS)[number];
export type Consumers = { readonly [K in Kind]?: StreamConsumer<NonNullable<MainStreams[K]>["codec"]> };

/** Gives each chunk of a source to `take`, and then undefined. The next chunk is read while `take` works. */
export async function readThrough(
  source: Source,
  take: (bytes: Uint8Array | undefined) => Promise<void> | void,
): Promise<void> {
  const feed = source.open();
  try {
    let bytes = await feed.read();
    while (bytes) [bytes] = await Promise.all([feed.read(), take(bytes)]);
    await take(undefined);
  } finally {
    feed.close();
  }
}

export async function readBareStream<Codec>(
  source: Source,
  codec: Codec,
  consumer: StreamConsumer<Codec>,
): Promise<void> {
  consumer.start(codec);
  await readThrough(source, (bytes) => {
    if (bytes) consumer.push(bytes, false);
    return consumer.drain();
  });
}

/** Reads the main picture and sound of a service, following them through new versions of its PMT. */
export async function readService(
  source: Source,
  tables: ProgramTables,
  serviceId: number,
  consumers: Consumers,
): Promise<DemuxCounters> {
  let current = mainStreams(undefined);
  let splicer: EmergencySplicer | undefined;
  const times = new Map<number, number | undefined>();
  const follow = (): void => {
    const { video, audio, rivals } = mainStreams(tables.service(serviceId));
    const next = {
      video: consumers.video && video,
      audio: consumers.audio && audio,
      rivals: consumers.audio ? rivals : [],
    };
    const changed = KINDS.filter((kind) => !isSameStream(next[kind], current[kind]));
    for (const stream of changed.map((kind) => current[kind])) if (stream) reader.demux.closePes(stream.pid);
    for (const pid of current.rivals) if (!next.rivals.includes(pid)) reader.demux.closePes(pid);
    for (const pid of [...pidsOf(next), ...next.rivals]) reader.demux.openPes(pid);
    splicer = splicerFor(next, splicer, ({ bytes, afterGap }) => consumers.audio?.push(bytes, afterGap));
    current = next;
    if (next.video && changed.includes("video")) consumers.video?.start(next.video.codec);
    if (next.audio && changed.includes("audio")) consumers.audio?.start(next.audio.codec);
  };
  const reader = new MultiplexReader(tables, {
    tablesChanged: follow,
    pesStart: (pid, { pts90k }) => times.set(pid, pts90k === undefined ? undefined : pts90k / TICKS_PER_SECOND),
    pesData: (pid, payload, afterGap) => {
      const kind = pid === current.video?.pid ? "video" : "audio";
      if (splicer && kind === "audio") splicer.push(pid, { bytes: payload.slice(), time: times.get(pid), afterGap });
      else consumers[kind]?.push(payload.slice(), afterGap, times.get(pid));
      times.delete(pid);
    },
  });
  follow();
  await readThrough(source, async (bytes) => {
    reader.accept(bytes);
    reader.demux.run();
    if (!bytes) splicer?.end();
    for (const kind of KINDS) await consumers[kind]?.drain();
  });
  return reader.demux.counters;
}
