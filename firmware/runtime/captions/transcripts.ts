import type { CaptionTrackInfo } from "../../../app/api/captions.ts";
import type { TimedPage } from "../../signalling/captions/page.ts";
import { WebVttWriter } from "./webvtt.ts";

export interface ExtractedCaptions {
  /** The track that was asked for, or else the first that has text. Undefined if there is no such track. */
  readonly track: string | undefined;
  /** A whole WebVTT file, even if it has no cues. */
  readonly text: string;
  readonly cues: number;
  readonly tracks: readonly CaptionTrackInfo[];
}

/** The cues of every track, since which of them has text is known only at the end. */
export class Transcripts {
  private readonly writers = new Map<string, WebVttWriter>();

  constructor(private readonly wanted: string | undefined) {}

  add(id: string, timed: TimedPage): void {
    if (id !== (this.wanted ?? id)) return;
    const writer = this.writers.get(id) ?? new WebVttWriter();
    this.writers.set(id, writer);
    writer.add(timed);
  }

  finish(tracks: readonly CaptionTrackInfo[], origin: number, end: number): ExtractedCaptions {
    // A track that a later PMT dropped is no longer listed.
    for (const track of new Set([...tracks.map(({ id }) => id), ...this.writers.keys()])) {
      const file = this.writers.get(track)?.finish(origin, end);
      if (file && file.cues > 0) return { ...file, track, tracks };
    }
    return {
      ...new WebVttWriter().finish(origin, end),
      track: tracks.find(({ id }) => id === this.wanted)?.id,
      tracks,
    };
  }
}
