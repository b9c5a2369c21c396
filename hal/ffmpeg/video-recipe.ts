import type { DecodedPicture, VideoRequest } from "../ports/decoder.ts";
import { MatroskaLayout } from "./matroska.ts";
import type { Announcement, Recipe } from "./recipe.ts";

export interface VideoTuning {
  /** The name of a decoder, if not FFmpeg's own. */
  readonly decoder: string | undefined;
  readonly threads: number;
  /** The most frames to hold back for a stream that does not say how far it reorders them. */
  readonly mostHeldBack: number;
}

const CODEC_IDS = { mpeg2: "V_MPEG2", h264: "V_MPEG4/ISO/AVC", hevc: "V_MPEGH/ISO/HEVC" };
const WAITING_PICTURES = 2;
/** Each further thread delays the pictures by a frame, which is not worth it for small ones. */
const THREADED_LINES = 720;
const MOST_SAMPLES = 8192 * 4352;

const STAMP_STEP_MS = 40;

const FILTERS = "scale=out_range=tv:interl=-1,format=yuv420p,showinfo=checksum=0,setpts=N/TB";
/** Some of its messages lack a line end, so this may start anywhere. */
const SHOWINFO = /n: *\d+ pts: *(\S+) .* s:(\d+)x(\d+) i:(\w) iskey:\d type:(.)/;

const POSITION = / pos: *(\d+)/;

/**
 * Up to version 6.0, FFmpeg makes up a DTS and prefers it to a PTS that goes backwards, as ours do in reordering. But
 * those versions tell where in the input a frame came from. Later ones, and hardware decoders, keep the PTS.
 */
function unitOf(line: string, pts: string, layout: MatroskaLayout): number {
  const position = POSITION.exec(line)?.[1];
  return position === undefined ? Number(pts) / STAMP_STEP_MS : layout.frameAt(Number(position));
}

function readLine(line: string, layout: MatroskaLayout): Announcement<DecodedPicture> | undefined {
  const [, pts, columns, rows, fields, type] = SHOWINFO.exec(line) ?? [];
  const [width, height] = [Number(columns), Number(rows)];
  if (pts === undefined) return undefined;
  if (width * height > MOST_SAMPLES) throw new Error(`a picture of ${width}x${height} is too large`);
  return {
    bytes: width * height + 2 * Math.ceil(width / 2) * Math.ceil(height / 2),
    finish: (samples) => ({
      unit: unitOf(line, pts, layout),
      width,
      height,
      codingType: type === "I" || type === "B" ? type : "P",
      scan: fields === "T" ? "top-first" : fields === "B" ? "bottom-first" : "progressive",
      samples,
    }),
  };
}

export function videoRecipe(request: VideoRequest, tuning: VideoTuning): Recipe<DecodedPicture> {
  const { codec, height, unstatedReordering } = request;
  const layout = new MatroskaLayout(STAMP_STEP_MS, CODEC_IDS[codec], request);
  return {
    inputOptions: [
      ...(tuning.decoder === undefined ? [] : ["-c:v", tuning.decoder]),
      ...(unstatedReordering > 0 && unstatedReordering <= tuning.mostHeldBack ? ["-strict", "strict"] : []),
      ...["-threads", String(height >= THREADED_LINES ? tuning.threads : 1), "-noautorotate", "-fflags", "+nofillin"],
      ...["-max_pixels", String(MOST_SAMPLES)],
    ],
    outputOptions: ["-vf", FILTERS, "-fps_mode", "passthrough", "-noautoscale", "-f", "rawvideo"],
    layout,
    capacity: WAITING_PICTURES,
    readLine: (line) => readLine(line, layout),
  };
}
