// How a stream's `problem` says that its decoder has to be installed.

const NEEDS_FFMPEG = " needs FFmpeg, which is not installed";

/** `stream` is such as "H.264 video" or "E-AC-3 sound". */
export function ffmpegNeededFor(stream: string): string {
  return stream + NEEDS_FFMPEG;
}

export function needsFfmpeg(problem: string | undefined): boolean {
  return problem?.endsWith(NEEDS_FFMPEG) ?? false;
}
