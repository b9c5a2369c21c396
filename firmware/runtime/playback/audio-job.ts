import { createAudioDecoder, type DecodableAudio } from "../audio/codecs.ts";
import type { AudioBlock, AudioCounters, Loudness } from "../audio/decoder.ts";
import { inlineJob, WorkerJob, type JobHandler } from "../threads/job.ts";
import { decodeHandler, type DecodeReply, type DecodeRequest, type Detach } from "./decode-handler.ts";
import type { DecodeJob } from "./decode-queue.ts";

export interface AudioSetup {
  readonly codec: DecodableAudio;
  readonly loudness: Loudness;
}

export type AudioJob = DecodeJob<AudioSetup, AudioBlock, AudioCounters>;

const detachBlock: Detach<AudioBlock> = (block, takeBuffer) => {
  const buffer = takeBuffer(block.planes.reduce((bytes, plane) => bytes + plane.byteLength, 0));
  const planes = block.planes.map((plane, index) => {
    const copy = new Float32Array(buffer, index * plane.byteLength, plane.length);
    copy.set(plane);
    return copy;
  });
  return { ...block, planes };
};

/** Each block has all its planes in one buffer of its own. */
export function audioHandler(): JobHandler<DecodeRequest<AudioSetup>, DecodeReply<AudioBlock, AudioCounters>> {
  return decodeHandler(({ codec, loudness }: AudioSetup) => createAudioDecoder(codec, loudness), detachBlock);
}

export function startAudioJob(threaded: boolean): AudioJob {
  return threaded ? new WorkerJob("audio") : inlineJob(audioHandler());
}
