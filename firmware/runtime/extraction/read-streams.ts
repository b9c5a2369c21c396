import type { Source } from "../../../hal/ports/tuner.ts";
import type { AudioCodec, VideoCodec } from "../../signalling/mpeg/stream-format.ts";
import { splicerFor, type EmergencySplicer } from "../audio/emergency-splicer.ts";
import type { BareCaptionExtractor } from "../captions/bare-extractor.ts";
import type { CaptionExtractor } from "../captions/extractor.ts";
import type { DemuxCounters } from "../demux/demultiplexer.ts";
import { isSameStream, mainStreams } from "../reception/main-streams.ts";
import { MultiplexReader } from "../reception/multiplex-reader.ts";
import type { ProgramTables } from "../reception/program-tables.ts";
import type { Service } from "../reception/service.ts";
import { TICKS_PER_SECOND } from "../reception/timestamps.ts";
import { VideoHandover } from "../reception/video-handover.ts";

/** Takes an elementary stream as fast as it can. */
export interface StreamConsumer<Codec> {
  /** Bytes from now on belong to a new stream. */
  start(codec: Codec): void;
  /** The bytes become the consumer's. `time` is the time stamp that came with them, in seconds. */
  push(bytes: Uint8Array, afterGap: boolean, time?: number): void;
  /** Settles once it wants more, which is the back-pressure on the source. */
  drain(): Promise<void>;
}

export interface Consumers {
  readonly video?: StreamConsumer<VideoCodec>;
  readonly audio?: StreamConsumer<AudioCodec>;
  readonly captions?: CaptionExtractor;
}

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
  consumer: StreamConsumer<Codec> | undefined,
  captions?: BareCaptionExtractor,
): Promise<void> {
  consumer?.start(codec);
  await readThrough(source, (bytes) => {
    if (bytes) captions?.push(bytes);
    if (bytes) consumer?.push(bytes, false);
    return consumer?.drain();
  });
}

/** Reads the main picture, sound and captions of a service, following them through new versions of its PMT. */
export async function readService(
  source: Source,
  tables: ProgramTables,
  describe: () => Service | undefined,
  consumers: Consumers,
): Promise<DemuxCounters> {
  const { captions } = consumers;
  let current = mainStreams(undefined);
  let pids: readonly number[] = [];
  let splicer: EmergencySplicer | undefined;
  const times = new Map<number, number | undefined>();
  const follow = (): void => {
    const service = describe();
    const next = mainStreams(service);
    captions?.follow(service);
    const sounds = [...(next.audio ? [next.audio.pid] : []), ...next.rivals];
    const wanted = [
      ...(consumers.audio || captions ? sounds : []),
      ...(captions?.pids ?? []).filter((pid) => pid !== next.video?.pid),
    ];
    const changed = !isSameStream(next.audio, current.audio);
    for (const pid of pids)
      if (!wanted.includes(pid) || (changed && pid === current.audio?.pid)) reader.demux.closePes(pid);
    if (consumers.video || captions) video.follow(service);
    for (const pid of wanted) reader.demux.openPes(pid);
    splicer = splicerFor(next, splicer, ({ bytes, afterGap }) => consumers.audio?.push(bytes, afterGap));
    current = next;
    pids = wanted;
    if (next.audio && changed) consumers.audio?.start(next.audio.codec);
  };
  const reader = new MultiplexReader(tables, {
    tablesChanged: follow,
    pesStart: (pid, header) => {
      video.pesStart(pid, header);
      captions?.pesStart(pid, header);
      times.set(pid, header.pts90k === undefined ? undefined : header.pts90k / TICKS_PER_SECOND);
    },
    pesData: (pid, payload, afterGap) => {
      const time = times.get(pid);
      times.delete(pid);
      captions?.pesData(pid, payload, afterGap);
      if (pid === video.current?.pid) return consumers.video?.push(payload.slice(), afterGap, time);
      if (pid !== current.audio?.pid && !current.rivals.includes(pid)) return;
      if (splicer) splicer.push(pid, { bytes: payload.slice(), time, afterGap });
      else consumers.audio?.push(payload.slice(), afterGap, time);
    },
  });
  const video = new VideoHandover(reader.demux, (stream) => stream && consumers.video?.start(stream.codec));
  follow();
  await readThrough(source, async (bytes) => {
    reader.accept(bytes);
    reader.demux.run();
    if (!bytes) splicer?.end();
    await consumers.video?.drain();
    await consumers.audio?.drain();
  });
  return reader.demux.counters;
}
