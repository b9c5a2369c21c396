import { availableParallelism } from "node:os";
import { ffmpegNeededFor, needsFfmpeg } from "../../app/api/decoders.ts";
import { FfmpegDecoders } from "../../hal/ffmpeg/decoders.ts";
import type { DecoderPort } from "../../hal/ports/decoder.ts";
import { SourceError } from "../../hal/ports/tuner.ts";
import { canDecodeAudio, unsupportedAudio } from "../runtime/audio/codecs.ts";
import type { Loudness } from "../runtime/audio/decoder.ts";
import type { Downmix, DualMono } from "../runtime/audio/downmix.ts";
import { BareCaptionExtractor } from "../runtime/captions/bare-extractor.ts";
import { CaptionExtractor } from "../runtime/captions/extractor.ts";
import type { ExtractedCaptions } from "../runtime/captions/transcripts.ts";
import { AudioExtractor } from "../runtime/extraction/audio-extractor.ts";
import { readBareStream, readService } from "../runtime/extraction/read-streams.ts";
import { VideoExtractor } from "../runtime/extraction/video-extractor.ts";
import { mainStreams, withoutPortSounds } from "../runtime/reception/main-streams.ts";
import { serviceLabel, type Service } from "../runtime/reception/service.ts";
import { canDecodeVideo, unsupportedVideo, videoName, videoNeedsPort } from "../runtime/video/codecs.ts";
import type { AudioCodec, VideoCodec } from "../signalling/mpeg/stream-format.ts";
import { openCaptionStream, writeCaptions, type CaptionStream } from "./support/caption-file.ts";
import { describeDamage } from "./support/damage.ts";
import { endedWhen } from "./support/interruption.ts";
import { AudioFile, VideoFile } from "./support/media-files.ts";
import { clearProgress, counted, printReport, UsageError, warn } from "./support/messages.ts";
import { attended } from "./support/progress.ts";
import { checkOutputs } from "./support/same-file.ts";
import { openInput, type Input, type InputOptions } from "./support/sources.ts";
import { describeTlvDamage } from "./support/tlv-text.ts";

export interface DecodeOptions extends InputOptions {
  readonly video?: string;
  readonly audio?: string;
  readonly captions?: string;
  readonly captionTrack?: string;
  readonly downmix: Downmix;
  readonly dualMono: DualMono;
  readonly loudness: Loudness;
  readonly threads?: number;
}

/** What there is to decode. */
interface Subject {
  readonly label: string;
  /** The service as it now stands. */
  readonly describe?: () => Service | undefined;
  readonly video?: VideoCodec;
  readonly audio?: AudioCodec;
}

interface Extractors {
  readonly video: VideoExtractor | undefined;
  readonly audio: AudioExtractor | undefined;
}

function findSubject(input: Input | CaptionStream, options: DecodeOptions, port: DecoderPort): Subject {
  const { service: serviceId } = options;
  const { name } = input.source;
  if (input.kind !== "transport-stream") {
    if (serviceId !== undefined) throw new SourceError(`${name} is a bare ${input.kind} stream, and has no services`);
    return { label: name, [input.kind]: input.codec };
  }
  const { survey } = input;
  const service = options.captions === undefined ? survey.choose(serviceId) : survey.chooseCaptioned(serviceId);
  const describe = (): Service | undefined => {
    const latest = survey.tables.service(service.serviceId);
    return port.installed ? latest : withoutPortSounds(latest);
  };
  const { video, audio } = mainStreams(describe());
  return {
    label: `${serviceLabel(service)} in ${name}`,
    describe,
    video: video?.codec,
    audio: audio?.codec,
  };
}

function withAdvice(problem: string): string {
  return needsFfmpeg(problem) ? `${problem}; install FFmpeg, or give its path in ROOFTOP_FFMPEG` : problem;
}

/** Refuses at once what the tables show to be impossible. */
function checkSubject({ label, video, audio }: Subject, options: DecodeOptions, port: DecoderPort): void {
  if (options.video !== undefined) {
    if (!video) throw new SourceError(`${label} has no video`);
    if (!canDecodeVideo(video)) throw new SourceError(`${label}: ${unsupportedVideo(video)}`);
    if (videoNeedsPort(video) && !port.installed)
      throw new SourceError(`${label}: ${withAdvice(ffmpegNeededFor(videoName(video)))}`);
  }
  if (options.audio !== undefined) {
    if (!audio) throw new SourceError(`${label} has no sound`);
    if (!canDecodeAudio(audio)) throw new SourceError(`${label}: ${unsupportedAudio(audio)}`);
  }
}

interface Outcome {
  /** What the transport stream showed. */
  readonly damage: readonly string[];
  readonly captions: ExtractedCaptions | undefined;
}

async function extract(
  input: Input | CaptionStream,
  subject: Subject,
  { video, audio }: Extractors,
  options: DecodeOptions,
): Promise<Outcome> {
  const isHopeless = (): boolean => options.video !== undefined && video?.hopeless === true;
  const source = endedWhen(isHopeless, input.source);
  const wanted = options.captions !== undefined || input.kind === "subtitles";
  const track = options.captionTrack?.toLowerCase();
  let outcome: Outcome = { damage: [], captions: undefined };
  if (input.kind === "transport-stream") {
    const captions = wanted ? new CaptionExtractor(track) : undefined;
    const counters = await readService(source, input.survey.tables, () => subject.describe?.(), {
      video,
      audio,
      captions,
    });
    outcome = {
      damage: input.tlv ? describeTlvDamage(input.tlv.report()) : describeDamage(counters),
      captions: captions?.finish(),
    };
  } else if (input.kind === "audio") {
    if (wanted) throw new SourceError(`${subject.label} is a bare audio stream, and has no captions`);
    await readBareStream(source, input.codec, audio);
  } else {
    const captions = wanted ? new BareCaptionExtractor(input.codec, track) : undefined;
    if (input.kind === "video") await readBareStream(source, input.codec, video, captions);
    else await readBareStream(source, input.codec, undefined, captions);
    outcome = { damage: [], captions: captions?.finish() };
  }
  await audio?.finish();
  await video?.finish();
  return outcome;
}

function report(
  { label }: Subject,
  extractors: Extractors,
  { damage, captions }: Outcome,
  options: DecodeOptions,
): void {
  const results = (["video", "audio"] as const).flatMap((kind) => {
    const extractor = extractors[kind];
    if (!extractor) return [];
    const { frames, damagedFrames } = extractor.counters;
    const problem = extractor.unsupported ?? (frames === 0 ? `no ${kind} frame could be decoded` : undefined);
    return [{ kind, frames, damagedFrames, problem: problem && withAdvice(problem) }];
  });
  const nothing = !captions && results.every(({ frames }) => frames === 0);
  const failed = results.find(({ kind, frames }) => frames === 0 && (nothing || options[kind] !== undefined));
  if (failed) throw new SourceError(`${label}: ${failed.problem ?? ""}`);

  for (const { problem } of results) if (problem) warn(problem);
  const faults = results.flatMap(({ kind, damagedFrames }) =>
    damagedFrames ? [counted(damagedFrames, `damaged ${kind} frame`)] : [],
  );
  if (damage.length + faults.length > 0) warn(`the stream is damaged: ${[...damage, ...faults].join(", ")}`);
  const counts = results.map(({ kind, frames }) => counted(frames, `${kind} frame`));
  if (captions) counts.push(`${counted(captions.cues, "caption")}${captions.track ? ` of ${captions.track}` : ""}`);
  printReport(`Decoded ${counts.join(" and ")}.`, options.video, options.audio, options.captions);
}

/** With no file to write, it decodes all that it can and reports. */
export async function decode(name: string, options: DecodeOptions): Promise<void> {
  checkOutputs(name, [options.video, options.audio, options.captions]);
  if (options.captionTrack !== undefined && options.captions === undefined)
    throw new UsageError("--caption-track needs --captions");
  const threaded = (options.threads ?? availableParallelism()) > 1;
  const input = await openInput(name, options, {
    threading: threaded ? "apart" : "inline",
    wrap: attended("Decoding"),
  }).catch(async (error: unknown) => {
    const stream = error instanceof SourceError ? await openCaptionStream(name) : undefined;
    if (!stream) throw error;
    return stream;
  });
  const access = { port: new FfmpegDecoders({ pace: "batch", threads: options.threads }), warn };
  const subject = findSubject(input, options, access.port);
  checkSubject(subject, options, access.port);

  const videoFile = options.video === undefined ? undefined : new VideoFile(options.video);
  const audioFile =
    options.audio === undefined
      ? undefined
      : new AudioFile(options.audio, options.downmix, options.dualMono, options.loudness);
  const checking = !videoFile && !audioFile && options.captions === undefined && input.kind !== "subtitles";
  const extractors = {
    video:
      videoFile || (checking && subject.video)
        ? new VideoExtractor(threaded, (picture) => videoFile?.write(picture), access)
        : undefined,
    audio:
      audioFile || (checking && subject.audio)
        ? new AudioExtractor(options.loudness, (block) => audioFile?.write(block), access)
        : undefined,
  };
  try {
    const outcome = await extract(input, subject, extractors, options);
    videoFile?.close();
    audioFile?.close();
    clearProgress();
    if (outcome.captions) writeCaptions(subject.label, outcome.captions, options);
    report(subject, extractors, outcome, options);
  } finally {
    extractors.video?.close();
    extractors.audio?.close();
    videoFile?.close();
    audioFile?.close();
  }
}
