import { availableParallelism } from "node:os";
import type {
  AudioRequest,
  DecodedPicture,
  DecodedSound,
  DecoderPort,
  Decoding,
  VideoRequest,
} from "../ports/decoder.ts";
import { audioRecipe } from "./audio-recipe.ts";
import { FfmpegDecoding, type Patience } from "./ffmpeg-decoding.ts";
import { locate } from "./locate.ts";
import { videoRecipe } from "./video-recipe.ts";

/** `live` keeps up with a broadcast, `replay` plays one on the file clock, and `batch` loses no frame however late. */
export type Pace = keyof typeof PACES;

export interface FfmpegOptions {
  readonly pace: Pace;
  /** A path, or a name on the PATH. By default `ROOFTOP_FFMPEG`, or else `ffmpeg`. */
  readonly program?: string;
  readonly threads?: number;
  /** Decoders to try first, such as `h264_v4l2m2m`. One that fails before its first picture is not tried again. */
  readonly hardware?: Partial<Record<VideoRequest["codec"], string>>;
  readonly patience?: Patience;
}

const UNHURRIED: Patience = { quietMs: 2000, hungMs: 20_000 };
const PACES = {
  live: { patience: { quietMs: 100, hungMs: 4000 }, mostThreads: 4, mostHeldBack: 6 },
  // With threads, damage is not always concealed in the same way.
  replay: { patience: UNHURRIED, mostThreads: 1, mostHeldBack: 6 },
  batch: { patience: UNHURRIED, mostThreads: 8, mostHeldBack: Infinity },
};
/** A program that was not found is looked for again after this long. */
const SEARCH_INTERVAL_MS = 1000;

/** The decoder port on FFmpeg 5.1 or later, with a child process for each stream. */
export class FfmpegDecoders implements DecoderPort {
  private readonly name: string;
  private readonly patience: Patience;
  private readonly failedHardware = new Set<string>();
  private path: string | undefined;
  private searchedAt = -Infinity;

  constructor(private readonly options: FfmpegOptions) {
    const named = options.program ?? process.env.ROOFTOP_FFMPEG ?? "";
    this.name = named === "" ? "ffmpeg" : named;
    this.patience = options.patience ?? PACES[options.pace].patience;
  }

  get installed(): boolean {
    if (this.path === undefined && performance.now() - this.searchedAt > SEARCH_INTERVAL_MS) {
      this.searchedAt = performance.now();
      this.path = locate(this.name);
    }
    return this.path !== undefined;
  }

  openVideo(request: VideoRequest): Decoding<DecodedPicture> {
    const { pace, hardware, threads = availableParallelism() } = this.options;
    const { mostThreads, mostHeldBack } = PACES[pace];
    const named = hardware?.[request.codec];
    const decoder = named !== undefined && this.failedHardware.has(named) ? undefined : named;
    const recipe = videoRecipe(request, { decoder, threads: Math.min(threads, mostThreads), mostHeldBack });
    const decoding = new FfmpegDecoding(this.path ?? this.name, recipe, this.patience);
    if (decoder !== undefined) decoding.onFalseStart = () => this.failedHardware.add(decoder);
    return decoding;
  }

  openAudio(request: AudioRequest): Decoding<DecodedSound> {
    return new FfmpegDecoding(this.path ?? this.name, audioRecipe(request), this.patience);
  }
}
