import { writeWholeFile } from "../../../hal/file/output-file.ts";
import { FileSource } from "../../../hal/file/source.ts";
import { SourceError, type Source } from "../../../hal/ports/tuner.ts";
import type { ExtractedCaptions } from "../../runtime/captions/transcripts.ts";
import { Peek } from "../../runtime/reception/peek.ts";
import { isAribCaptionStream } from "../../signalling/captions/arib/bare-stream.ts";
import { warn } from "./messages.ts";
import { kindOf } from "./source-paths.ts";

const HEAD_BYTES = 16 * 1024;

/** A file of ARIB caption payloads end to end, which only `decode` has a use for. */
export interface CaptionStream {
  readonly kind: "subtitles";
  readonly codec: "arib-captions";
  readonly source: Source;
}

/** For a name that has turned out to be no other kind of source. */
export async function openCaptionStream(name: string): Promise<CaptionStream | undefined> {
  if (kindOf(name) !== "file") return undefined;
  const source = new FileSource(name);
  const peek = new Peek(source);
  const head = await peek.head(HEAD_BYTES).finally(() => peek.close());
  return isAribCaptionStream(head) ? { kind: "subtitles", codec: "arib-captions", source } : undefined;
}

/** A source with no text gives a file with no cues, and a warning that says why. */
export function writeCaptions(
  label: string,
  { track, text, cues, tracks }: ExtractedCaptions,
  { captions: path, captionTrack }: { readonly captions?: string; readonly captionTrack?: string },
): void {
  if (captionTrack !== undefined && track === undefined) {
    const others = tracks.length > 0 ? `its tracks are ${tracks.map(({ id }) => id).join(", ")}` : "it has none";
    throw new SourceError(`${label} has no caption track ${captionTrack}; ${others}`);
  }
  if (path !== undefined) writeWholeFile(path, Buffer.from(text));
  if (cues > 0) return;
  const bitmaps = tracks.some(({ id, seen }) => seen && id.startsWith("dvb") && id === (track ?? id));
  warn(bitmaps ? `the subtitles of ${label} are pictures, which WebVTT cannot hold` : `${label} has no caption text`);
}
