import { PayloadFinder } from "../../signalling/captions/arib/bare-stream.ts";
import { AribCaptionDecoder } from "../../signalling/captions/arib/decoder.ts";
import { CeaDecoder } from "../../signalling/captions/cea/decoder.ts";
import type { TimedPage } from "../../signalling/captions/page.ts";
import type { VideoCodec } from "../../signalling/mpeg/stream-format.ts";
import { canScanVideo, UserDataScanner } from "../video/user-data.ts";
import { trackId, TrackList, type TrackName } from "./track-list.ts";
import { Transcripts, type ExtractedCaptions } from "./transcripts.ts";

/** A bare ARIB stream has no times, so each statement is given this many seconds after its last wait. */
const STATEMENT_DURATION = 2;

/** Makes WebVTT of a bare video stream, timed by its frame rate, or of a bare ARIB caption stream. */
export class BareCaptionExtractor {
  private readonly list = new TrackList();
  private readonly transcripts: Transcripts;
  /** Undefined ends the stream. */
  private readonly take: (bytes: Uint8Array | undefined) => void;
  private time = 0;

  constructor(codec: VideoCodec | "arib-captions", track?: string) {
    this.transcripts = new Transcripts(track);
    this.take = codec === "arib-captions" ? this.readArib() : this.readVideo(codec);
  }

  /** Bytes may be cut anywhere, and are not kept. */
  push(bytes: Uint8Array): void {
    this.take(bytes);
  }

  finish(): ExtractedCaptions {
    this.take(undefined);
    return this.transcripts.finish(this.list.tracks, 0, this.time);
  }

  private add(track: TrackName, timed: TimedPage): void {
    if (timed.page) this.list.markSeen(track);
    this.transcripts.add(trackId(track), timed);
  }

  private readVideo(codec: VideoCodec): typeof this.take {
    if (!canScanVideo(codec)) return () => undefined;
    const decoder = new CeaDecoder((channel, timed) => this.add(channel, timed));
    const scanner = new UserDataScanner(codec, ({ userData, duration }) => {
      decoder.push(userData, this.time);
      this.time += duration;
    });
    return (bytes) => (bytes ? scanner.push(bytes) : scanner.end());
  }

  private readArib(): typeof this.take {
    const finder = new PayloadFinder();
    const decoder = new AribCaptionDecoder(undefined, {
      languages: (languages) => {
        for (const { number, code } of languages) this.list.describe({ kind: "arib", number, language: code });
      },
      page: (number, timed) => {
        this.add({ kind: "arib", number }, timed);
        this.time = timed.time + (timed.page ? STATEMENT_DURATION : 0);
      },
    });
    return (bytes) => {
      for (const payload of finder.push(bytes)) decoder.push(payload, this.time);
    };
  }
}
