import { audioNeedsPort, canDecodeAudio } from "../audio/codecs.ts";
import type { Demultiplexer } from "../demux/demultiplexer.ts";
import type { AudioStream, ElementaryStream, Service, VideoStream } from "./service.ts";
import { describeSound, type StreamRole } from "./sound-description.ts";

/** The demultiplexer has 32 PES filters, and the picture and the captions need some. */
const MOST_SOUNDS = 24;
/** The roles that can stand as a service's sound when nothing has been chosen, best first. */
const DEFAULT_ROLES: readonly StreamRole[] = ["main", "music-and-effects", "clear-dialogue", "commentary"];

export interface MainStreams {
  readonly video: VideoStream | undefined;
  readonly audio: AudioStream | undefined;
  /** The other AC-3 streams of a service whose sound is AC-3. An emergency service may come up on any. */
  readonly rivals: readonly number[];
}

/** As many as can be read at once. */
export function soundsOf(service: Service | undefined): AudioStream[] {
  return (service?.streams ?? []).filter((stream) => stream.kind === "audio").slice(0, MOST_SOUNDS);
}

/** The survey did not see it, though it saw another that could take its place. */
export function isMissing({ kind, onAir }: ElementaryStream, listed: readonly ElementaryStream[]): boolean {
  const standsAlone = (other: ElementaryStream): boolean => {
    if (other.kind !== "audio") return true;
    const { role, addition } = describeSound(other);
    return role !== "emergency" && role !== "voice-over" && !addition;
  };
  return !onAir && listed.some((other) => other.kind === kind && other.onAir && standsAlone(other));
}

export function rivalsOf(audio: AudioStream | undefined, sounds: readonly AudioStream[]): number[] {
  const others = audio?.codec === "ac3" ? sounds.filter(({ codec, pid }) => codec === "ac3" && pid !== audio.pid) : [];
  return others.map(({ pid }) => pid);
}

/** Of the streams on the air: the first picture, and the first sound that we decode and that is for everyone, always. */
export function mainStreams(service: Service | undefined): MainStreams {
  const listed = service?.streams ?? [];
  const sounds = soundsOf(service).filter((stream) => !isMissing(stream, listed));
  const decodable = sounds.filter(({ codec }) => canDecodeAudio(codec));
  const [best] = DEFAULT_ROLES.flatMap((role) => decodable.filter((stream) => describeSound(stream).role === role));
  const audio = best ?? decodable[0] ?? sounds[0];
  const video = listed.filter((stream) => stream.kind === "video").find((stream) => !isMissing(stream, listed));
  return { video, audio, rivals: rivalsOf(audio, soundsOf(service)) };
}

/** For when the decoder port is not installed: the service without the sounds that need it, if it has another. */
export function withoutPortSounds(service: Service | undefined): Service | undefined {
  const streams = service?.streams.filter((stream) => stream.kind !== "audio" || !audioNeedsPort(stream.codec)) ?? [];
  const hasOther = streams.some(
    (stream) => stream.kind === "audio" && canDecodeAudio(stream.codec) && !isMissing(stream, service?.streams ?? []),
  );
  return service && hasOther ? { ...service, streams } : service;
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
