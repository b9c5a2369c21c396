import type { Demultiplexer } from "../demux/demultiplexer.ts";
import { AC3_AUDIO } from "../../signalling/atsc/audio-descriptors.ts";
import { findDescriptors, LANGUAGE } from "../../signalling/mpeg/descriptors.ts";
import { EMERGENCY_SERVICE } from "../audio/ac3-frames.ts";
import { canDecodeAudio } from "../audio/codecs.ts";
import type { AudioStream, ElementaryStream, Service, VideoStream } from "./service.ts";

const AUDIO_TYPE_FOR_THE_BLIND = 3;
/** The demultiplexer has 32 PES filters. */
const MOST_RIVALS = 30;

export type StreamKind = "video" | "audio";

export interface MainStreams {
  readonly video: VideoStream | undefined;
  readonly audio: AudioStream | undefined;
  /** The other AC-3 streams of a service whose sound is AC-3. An emergency service may come up on any. */
  readonly rivals: readonly number[];
}

function isDescription({ descriptors }: AudioStream): boolean {
  return findDescriptors(descriptors, LANGUAGE)[0]?.languages[0]?.audioType === AUDIO_TYPE_FOR_THE_BLIND;
}

function isEmergency({ descriptors }: ElementaryStream): boolean {
  return findDescriptors(descriptors, AC3_AUDIO)[0]?.bsmod === EMERGENCY_SERVICE;
}

/** Of the streams on the air: the first picture, and the first sound that we decode and that is for everyone, always. */
export function mainStreams(service: Service | undefined): MainStreams {
  const listed = service?.streams ?? [];
  const missing = ({ kind, onAir }: ElementaryStream): boolean =>
    !onAir && listed.some((other) => other.kind === kind && other.onAir && !isEmergency(other));
  const streams = listed.filter((stream) => !missing(stream));
  const sounds = streams.filter((stream) => stream.kind === "audio");
  const decodable = sounds.filter(({ codec }) => canDecodeAudio(codec));
  const audio = decodable.find((stream) => !isDescription(stream) && !isEmergency(stream)) ?? decodable[0] ?? sounds[0];
  const others = audio?.codec === "ac3" ? listed.filter(({ codec, pid }) => codec === "ac3" && pid !== audio.pid) : [];
  return {
    video: streams.find((stream) => stream.kind === "video"),
    audio,
    rivals: others.slice(0, MOST_RIVALS).map(({ pid }) => pid),
  };
}

export function pidsOf({ video, audio }: MainStreams): number[] {
  return [video, audio].flatMap((stream) => (stream ? [stream.pid] : []));
}

export function isSameStream(a: VideoStream | AudioStream | undefined, b: typeof a): boolean {
  return a?.pid === b?.pid && a?.codec === b?.codec;
}

/** Judged by the picture, since some pay services leave their sound in the clear. Undefined if no packet has come. */
export function scramblingSeen(service: Service | undefined, demux: Demultiplexer): boolean | undefined {
  const counted = pidsOf(mainStreams(service)).map((pid) => demux.pidCounters(pid));
  const lead = counted.find(({ packets }) => packets > 0);
  return lead && lead.scrambledPackets > lead.packets * 0.75;
}
