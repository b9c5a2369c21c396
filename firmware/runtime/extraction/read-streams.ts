import type { Source } from "../../../hal/ports/tuner.ts";
import type { DemuxCounters } from "../demux/demultiplexer.ts";
import { isSameStream, mainStreams, type MainStreams } from "../reception/main-streams.ts";
import { MultiplexReader } from "../reception/multiplex-reader.ts";
import type { ProgramTables } from "../reception/program-tables.ts";

/** Takes an elementary stream as fast as it can. */
export interface StreamConsumer<Codec> {
  /** Bytes from now on belong to a new stream. */
  start(codec: Codec): void;
  /** The bytes become the consumer's. */
  push(bytes: Uint8Array, afterGap: boolean): void;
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
  const follow = (): void => {
    const { video, audio } = mainStreams(tables.service(serviceId));
    const next = { video: consumers.video && video, audio: consumers.audio && audio };
    const changed = KINDS.filter((kind) => !isSameStream(next[kind], current[kind]));
    for (const stream of changed.map((kind) => current[kind])) if (stream) reader.demux.closePes(stream.pid);
    for (const stream of changed.map((kind) => next[kind])) if (stream) reader.demux.openPes(stream.pid);
    current = next;
    if (next.video && changed.includes("video")) consumers.video?.start(next.video.codec);
    if (next.audio && changed.includes("audio")) consumers.audio?.start(next.audio.codec);
  };
  const reader = new MultiplexReader(tables, {
    tablesChanged: follow,
    pesData: (pid, payload, afterGap) =>
      consumers[pid === current.video?.pid ? "video" : "audio"]?.push(payload.slice(), afterGap),
  });
  follow();
  await readThrough(source, async (bytes) => {
    reader.accept(bytes);
    reader.demux.run();
    for (const kind of KINDS) await consumers[kind]?.drain();
  });
  return reader.demux.counters;
}
