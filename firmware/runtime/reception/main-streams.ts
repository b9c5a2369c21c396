import type { Demultiplexer } from "../demux/demultiplexer.ts";
import { findDescriptors, LANGUAGE } from "../../signalling/mpeg/descriptors.ts";
import { canDecodeAudio } from "../audio/codecs.ts";
import type { AudioStream, ElementaryStream, Service, VideoStream } from "./service.ts";

const AUDIO_TYPE_FOR_THE_BLIND = 3;

export interface MainStreams {
  readonly video: VideoStream | undefined;
  readonly audio: AudioStream | undefined;
}

function isDescription({ descriptors }: AudioStream): boolean {
  return findDescriptors(descriptors, LANGUAGE)[0]?.languages[0]?.audioType === AUDIO_TYPE_FOR_THE_BLIND;
}

/** Of the streams on the air: the first picture, and the first sound that we decode and that is not for the blind. */
export function mainStreams(service: Service | undefined): MainStreams {
  const listed = service?.streams ?? [];
  const missing = ({ kind, onAir }: ElementaryStream): boolean =>
    !onAir && listed.some((other) => other.kind === kind && other.onAir);
  const streams = listed.filter((stream) => !missing(stream));
  const sounds = streams.filter((stream) => stream.kind === "audio");
  const decodable = sounds.filter(({ codec }) => canDecodeAudio(codec));
  return {
    video: streams.find((stream) => stream.kind === "video"),
    audio: decodable.find((stream) => !isDescription(stream)) ?? decodable[0] ?? sounds[0],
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
