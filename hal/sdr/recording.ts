import type { SampleEncoding, SampleFormat } from "../ports/samples.ts";
import type { Feed, Source } from "../ports/tuner.ts";

/** What the user says of a source's samples. It overrides what the source says of itself. */
export interface SourceOptions {
  readonly format?: SampleEncoding;
  readonly rate?: number;
}

/** The bytes from `start` up to but not including `end`. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** Presents the bytes of `source` as samples. `ranges`, in rising order, picks some of them. */
export function withSamples(source: Source, samples: SampleFormat, ranges?: readonly ByteRange[]): Source {
  const { name, repeatable } = source;
  return { name, repeatable, samples, open: () => (ranges ? pick(source.open(), ranges) : source.open()) };
}

function pick(feed: Feed, ranges: readonly ByteRange[]): Feed {
  let position = 0;
  let next = 0;
  return {
    live: feed.live,
    size: ranges.reduce((size, { start, end }) => size + end - start, 0),
    read: async (loan) => {
      while (next < ranges.length) {
        const bytes = await feed.read(loan);
        if (!bytes) break;
        let kept = 0;
        for (let range = ranges[next]; range && range.start < position + bytes.length; range = ranges[++next]) {
          const start = Math.max(range.start - position, 0);
          const end = Math.min(range.end - position, bytes.length);
          if (start > kept) bytes.copyWithin(kept, start, end);
          kept += end - start;
          if (range.end > position + bytes.length) break;
        }
        position += bytes.length;
        if (kept > 0) return bytes.subarray(0, kept);
      }
      return undefined;
    },
    close: () => feed.close(),
  };
}
