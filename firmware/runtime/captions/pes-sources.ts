import { AribCaptionDecoder } from "../../signalling/captions/arib/decoder.ts";
import { isForHardOfHearing, SUBTITLING, TELETEXT, TeletextType } from "../../signalling/captions/descriptors.ts";
import { DvbSubtitleDecoder } from "../../signalling/captions/dvb/decoder.ts";
import type { PesDecoder, TimedPage } from "../../signalling/captions/page.ts";
import { TeletextDecoder } from "../../signalling/captions/teletext/decoder.ts";
import { DATA_COMPONENT } from "../../signalling/arib/descriptors.ts";
import { STREAM_IDENTIFIER } from "../../signalling/dvb/event-descriptors.ts";
import { findDescriptors } from "../../signalling/mpeg/descriptors.ts";
import type { ElementaryStream } from "../reception/service.ts";
import { tidyLanguage, type TrackDescription, type TrackKind, type TrackName } from "./track-list.ts";

export interface SourceListener {
  describe(track: TrackDescription): void;
  page(track: TrackName, timed: TimedPage): void;
}

/** The captions of one PID. */
export interface PesSource {
  readonly pid: number;
  /** Sources with the same key can share a decoder. */
  readonly key: string;
  readonly declared: readonly TrackDescription[];
  owns(track: TrackName): boolean;
  createDecoder(listener: SourceListener): PesDecoder;
}

type Details = Omit<PesSource, "pid" | "key">;

const ONE_SEGMENT_COMPONENT = 0x12;
/** Of the component tags, 0x30 to 0x37 and 0x87 are captions, and these are superimposed text. */
const isSuperimposed = (tag: number): boolean => (tag >= 0x38 && tag <= 0x3f) || tag === 0x88;
/** On one PID. */
const MOST_DVB_SERVICES = 8;

function dvbSource({ descriptors }: ElementaryStream, tracksBefore: number): Details {
  const subtitles = findDescriptors(descriptors, SUBTITLING).flatMap((descriptor) => descriptor.subtitles);
  const declared = subtitles.slice(0, MOST_DVB_SERVICES).map((entry, index) => ({
    ...entry,
    kind: "dvb" as const,
    number: tracksBefore + index + 1,
    hardOfHearing: isForHardOfHearing(entry),
  }));
  return {
    declared,
    owns: ({ kind, number }) => kind === "dvb" && declared.some((track) => track.number === number),
    createDecoder: (listener) => {
      const decoders = declared.map(
        (track) =>
          new DvbSubtitleDecoder(track.compositionPageId, track.ancillaryPageId, (timed) =>
            listener.page(track, timed),
          ),
      );
      return { push: (payload, time) => decoders.forEach((decoder) => decoder.push(payload, time)) };
    },
  };
}

function teletextSource({ descriptors }: ElementaryStream, stream: number): Details {
  const pages = findDescriptors(descriptors, TELETEXT).flatMap((descriptor) => descriptor.pages);
  const declared = pages
    .filter(
      ({ teletextType }) => teletextType === TeletextType.subtitles || teletextType === TeletextType.hardOfHearing,
    )
    .map(({ page, language, teletextType }) => ({
      kind: "teletext" as const,
      number: page,
      stream,
      language,
      hardOfHearing: teletextType === TeletextType.hardOfHearing,
    }));
  const languages = new Map(declared.map(({ number, language }) => [number, tidyLanguage(language)]));
  return {
    declared,
    owns: (track) => track.kind === "teletext" && track.stream === stream,
    createDecoder: (listener) =>
      new TeletextDecoder(languages, tidyLanguage(pages[0]?.language), (number, timed) =>
        listener.page({ kind: "teletext", number, stream }, timed),
      ),
  };
}

function aribKind({ descriptors }: ElementaryStream): TrackKind {
  const componentTag = descriptors.find(({ tag }) => tag === STREAM_IDENTIFIER.tag)?.body[0];
  return isSuperimposed(componentTag ?? 0) ? "superimpose" : "arib";
}

function aribSource(elementary: ElementaryStream, stream: number): Details {
  const kind = aribKind(elementary);
  const oneSegment =
    findDescriptors(elementary.descriptors, DATA_COMPONENT)[0]?.dataComponentId === ONE_SEGMENT_COMPONENT;
  return {
    declared: kind === "arib" ? [{ kind, number: 1, stream }] : [],
    owns: (track) => track.kind === kind && track.stream === stream,
    createDecoder: (listener) =>
      new AribCaptionDecoder(oneSegment, {
        languages: (languages) => {
          // Superimposed text is announced all day and seldom sent, so it is listed only once it has been.
          if (kind === "arib")
            for (const { number, code } of languages) listener.describe({ kind, number, stream, language: code });
        },
        page: (number, timed) => listener.page({ kind, number, stream }, timed),
      }),
  };
}

export function pesSources(streams: readonly ElementaryStream[]): PesSource[] {
  const counts = new Map<TrackKind, number>();
  return streams.flatMap((stream) => {
    if (stream.kind !== "subtitles") return [];
    const kind = stream.codec === "arib-captions" ? aribKind(stream) : stream.codec === "teletext" ? "teletext" : "dvb";
    const before = counts.get(kind) ?? 0;
    const details = (kind === "dvb" ? dvbSource : kind === "teletext" ? teletextSource : aribSource)(stream, before);
    counts.set(kind, before + (kind === "dvb" ? details.declared.length : 1));
    return [{ ...details, pid: stream.pid, key: JSON.stringify([stream.pid, kind, before, details.declared]) }];
  });
}
