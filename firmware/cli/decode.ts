import { availableParallelism } from "node:os";
import { ffmpegNeededFor, needsFfmpeg } from "../../app/api/decoders.ts";
import { FfmpegDecoders } from "../../hal/ffmpeg/decoders.ts";
import type { DecoderPort } from "../../hal/ports/decoder.ts";
import { SourceError } from "../../hal/ports/tuner.ts";
import { canDecodeAudio, unsupportedAudio } from "../runtime/audio/codecs.ts";
import type { Loudness } from "../runtime/audio/decoder.ts";
import type { Downmix, DualMono } from "../runtime/audio/downmix.ts";
import { AudioExtractor } from "../runtime/extraction/audio-extractor.ts";
import { readBareStream, readService } from "../runtime/extraction/read-streams.ts";
import { VideoExtractor } from "../runtime/extraction/video-extractor.ts";
import { mainStreams } from "../runtime/reception/main-streams.ts";
import { serviceLabel } from "../runtime/reception/service.ts";
import { canDecodeVideo, unsupportedVideo, videoName, videoNeedsPort } from "../runtime/video/codecs.ts";
import type { AudioCodec, VideoCodec } from "../signalling/mpeg/stream-format.ts";
import { describeDamage } from "./support/damage.ts";
import { AudioFile, VideoFile } from "./support/media-files.ts";
import { clearProgress, counted, warn } from "./support/messages.ts";
import { attended } from "./support/progress.ts";
import { checkOutputs } from "./support/same-file.ts";
import { openInput, type Input, type InputOptions } from "./support/sources.ts";

export interface DecodeOptions extends InputOptions {
  readonly video?: string;
  readonly audio?: string;
  readonly downmix: Downmix;
  readonly dualMono: DualMono;
  readonly loudness: Loudness;
  readonly threads?: number;
}

/** What there is to decode. */
interface Subject {
  readonly label: string;
  readonly serviceId?: number;
  readonly video?: VideoCodec;
  readonly audio?: AudioCodec;
}

interface Extractors {
  readonly video: VideoExtractor | undefined;
  readonly audio: AudioExtractor | undefined;
}

function findSubject(input: Input, serviceId: number | undefined): Subject {
  const { name } = input.source;
  if (input.kind !== "transport-stream") {
    if (serviceId !== undefined) throw new SourceError(`${name} is a bare ${input.kind} stream, and has no services`);
    return { label: name, [input.kind]: input.codec };
  }
  const service = input.survey.choose(serviceId);
  const { video, audio } = mainStreams(service);
  return {
    label: `${serviceLabel(service)} in ${name}`,
    serviceId: service.serviceId,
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

/** Returns the damage that the transport stream showed. */
async function extract(input: Input, { serviceId = 0 }: Subject, { video, audio }: Extractors): Promise<string[]> {
  const { source } = input;
  let damage: string[] = [];
  if (input.kind === "transport-stream") {
    damage = describeDamage(await readService(source, input.survey.tables, serviceId, { video, audio }));
  } else if (input.kind === "video" && video) {
    await readBareStream(source, input.codec, video);
  } else if (input.kind === "audio" && audio) {
    await readBareStream(source, input.codec, audio);
  }
  await audio?.finish();
  await video?.finish();
  return damage;
}

function report({ label }: Subject, extractors: Extractors, damage: readonly string[], options: DecodeOptions): void {
  const results = (["video", "audio"] as const).flatMap((kind) => {
    const extractor = extractors[kind];
    if (!extractor) return [];
    const { frames, damagedFrames } = extractor.counters;
    const problem = extractor.unsupported ?? (frames === 0 ? `no ${kind} frame could be decoded` : undefined);
    return [{ kind, frames, damagedFrames, problem: problem && withAdvice(problem) }];
  });
  const nothing = results.every(({ frames }) => frames === 0);
  const failed = results.find(({ kind, frames }) => frames === 0 && (nothing || options[kind] !== undefined));
  if (failed) throw new SourceError(`${label}: ${failed.problem ?? ""}`);

  for (const { problem } of results) if (problem) warn(problem);
  const faults = results.flatMap(({ kind, damagedFrames }) =>
    damagedFrames ? [counted(damagedFrames, `damaged ${kind} frame`)] : [],
  );
  if (damage.length + faults.length > 0) warn(`the stream is damaged: ${[...damage, ...faults].join(", ")}`);
  const summary = `Decoded ${results.map(({ kind, frames }) => counted(frames, `${kind} frame`)).join(" and ")}.`;
  if (options.video === "-" || options.audio === "-") console.error(summary);
  else console.log(summary);
}

/** With no file to write, it decodes all that it can and reports. */
export async function decode(name: string, options: DecodeOptions): Promise<void> {
  checkOutputs(name, [options.video, options.audio]);
  const threaded = (options.threads ?? availableParallelism()) > 1;
  const input = await openInput(name, options, {
    threading: threaded ? "apart" : "inline",
    wrap: attended("Decoding"),
  });
  const subject = findSubject(input, options.service);
  const access = { port: new FfmpegDecoders({ pace: "batch", threads: options.threads }), warn };
  checkSubject(subject, options, access.port);

  const videoFile = options.video === undefined ? undefined : new VideoFile(options.video);
  const audioFile =
    options.audio === undefined ? undefined : new AudioFile(options.audio, options.downmix, options.dualMono);
  const checking = !videoFile && !audioFile;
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
    const damage = await extract(input, subject, extractors);
    videoFile?.close();
    audioFile?.close();
    clearProgress();
    report(subject, extractors, damage, options);
  } finally {
    extractors.video?.close();
    extractors.audio?.close();
    videoFile?.close();
    audioFile?.close();
  }
}
