import { CaptionExtractor } from "../../firmware/runtime/captions/extractor.ts";
import { ServiceCaptions } from "../../firmware/runtime/captions/service-captions.ts";
import type { DemuxListener } from "../../firmware/runtime/demux/demultiplexer.ts";
import { mainStreams } from "../../firmware/runtime/reception/main-streams.ts";
import { MultiplexReader } from "../../firmware/runtime/reception/multiplex-reader.ts";
import { ProgramTables } from "../../firmware/runtime/reception/program-tables.ts";
import type { Service } from "../../firmware/runtime/reception/service.ts";
import type { TimedPage } from "../../firmware/signalling/captions/page.ts";

function readThrough(stream: Uint8Array, tables: ProgramTables, listener: DemuxListener, pids: number[]) {
  const reader = new MultiplexReader(tables, listener);
  for (const pid of pids) reader.demux.openPes(pid);
  reader.accept(stream);
  reader.accept(undefined);
  reader.demux.run();
}

export function findService(stream: Uint8Array, serviceId?: number): Service {
  const tables = new ProgramTables();
  readThrough(stream, tables, {}, []);
  return serviceId === undefined ? tables.services.find(({ pmt }) => pmt) : tables.service(serviceId);
}

export function extractCaptions(stream: Uint8Array, track?: string, service = findService(stream)) {
  const extractor = new CaptionExtractor(track);
  extractor.follow(service);
  const listener: DemuxListener = {
    pesStart: (pid, header) => extractor.pesStart(pid, header),
    pesData: (pid, bytes, afterGap) => extractor.pesData(pid, bytes, afterGap),
  };
  readThrough(stream, new ProgramTables(), listener, extractor.pids);
  return extractor.finish();
}

/** The pages of every track, timed in seconds of PTS. */
export function readPages(stream: Uint8Array, service = findService(stream)) {
  const pages: Record<string, TimedPage[]> = {};
  const times = new Map<number, number>();
  let now = 0;
  const captions = new ServiceCaptions({ now: () => now, page: (id, timed) => (pages[id] ??= []).push(timed) });
  captions.follow(service);
  const videoPid = mainStreams(service).video?.pid ?? 0x1fff;
  const listener: DemuxListener = {
    pesStart: (pid, { pts90k }) => times.set(pid, pts90k && pts90k / 90_000),
    pesData: (pid, bytes, afterGap) => {
      const chunk = { bytes, time: times.get(pid), afterGap };
      now = chunk.time ?? now;
      times.delete(pid);
      if (pid === videoPid) captions.pushVideo(chunk);
      else captions.push(pid, chunk);
    },
  };
  readThrough(stream, new ProgramTables(), listener, [videoPid, ...captions.pids]);
  captions.pushVideo("end");
  return pages;
}

/** The cues of a WebVTT file, with and without their markup. */
export function parseWebVtt(file: string) {
  const seconds = (stamp: string) => stamp.split(":").reduce((sum, field) => 60 * sum + Number(field), 0);
  return [...file.matchAll(/^(\S+) --> (\S+).*\n((?:.+\n?)+)/gm)].map(([, start, end, body]) => {
    const markup = body.trimEnd();
    const text = markup
      .replace(/<[^>]*>/g, "")
      .replaceAll("&lt;", "<")
      .replaceAll("&gt;", ">")
      .replaceAll("&amp;", "&");
    return { start: seconds(start), end: seconds(end), markup, text };
  });
}
