import type { MatroskaLayout } from "./matroska.ts";

/** What FFmpeg's log says of a frame that it is about to write. */
export interface Announcement<Frame> {
  readonly bytes: number;
  /** Makes the frame of that many bytes. */
  finish(samples: Uint8Array): Frame;
}

/** How to run FFmpeg for one stream. Samples come on its standard output, and its log says what they are. */
export interface Recipe<Frame> {
  readonly inputOptions: readonly string[];
  readonly outputOptions: readonly string[];
  readonly layout: MatroskaLayout;
  /** How many frames may wait to be read. */
  readonly capacity: number;
  /** Undefined for a line that is about something else. */
  readLine(line: string): Announcement<Frame> | undefined;
}

export function argumentsOf({ inputOptions, outputOptions }: Recipe<unknown>): string[] {
  return [
    ...["-hide_banner", "-nostdin", "-nostats", "-loglevel", "repeat+level+info"],
    ...["-copyts", "-max_error_rate", "1", "-filter_threads", "1"],
    // It is not to wait for more than the first frame before it starts.
    ...["-probesize", "32", "-f", "matroska", ...inputOptions, "-i", "pipe:0"],
    ...[...outputOptions, "-threads", "1", "-flush_packets", "1", "pipe:1"],
  ];
}
