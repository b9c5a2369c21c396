import type { DecodedSound } from "../../../hal/ports/decoder.ts";
import { createAudioDecoder, type DecodableAudio } from "../audio/codecs.ts";
import type { AudioBlock, AudioCounters, Loudness } from "../audio/decoder.ts";
import type { CodedSound } from "../external/audio/coded-audio.ts";
import { SoundAssembler } from "../external/audio/sound-assembler.ts";
import { isCoded } from "../external/coded-unit.ts";
import { portJob, type Medium, type PortAccess } from "../external/port-job.ts";
import { inlineJob, WorkerJob, type JobHandler } from "../threads/job.ts";
import { decodeHandler, type DecodeReply, type DecodeRequest, type Detach } from "./decode-handler.ts";
import type { DecodeJob } from "./decode-queue.ts";

export interface AudioSetup {
  readonly codec: DecodableAudio;
  readonly loudness: Loudness;
}

export type AudioJob = DecodeJob<AudioSetup, AudioBlock, AudioCounters>;

const SOUND: Medium<CodedSound, DecodedSound, AudioBlock, AudioCounters> = {
  ahead: 32,
  // The configurations of LATM and SBR come only now and then.
  runUp: 32,
  open: (port, request) => port.openAudio(request),
  createAssembler: () => new SoundAssembler(),
};

const detachBlock: Detach<AudioBlock> = (block, takeBuffer) => {
  const buffer = takeBuffer(block.planes.reduce((bytes, plane) => bytes + plane.byteLength, 0));
  const planes = block.planes.map((plane, index) => {
    const copy = new Float32Array(buffer, index * plane.byteLength, plane.length);
    copy.set(plane);
    return copy;
  });
  return { ...block, planes };
};

const detach: Detach<AudioBlock | CodedSound> = (item, takeBuffer) =>
  isCoded<CodedSound>(item) ? { ...item, block: detachBlock(item.block, takeBuffer) } : detachBlock(item, takeBuffer);

/** Each block has all its planes in one buffer of its own. */
export function audioHandler(): JobHandler<
  DecodeRequest<AudioSetup>,
  DecodeReply<AudioBlock | CodedSound, AudioCounters>
> {
  return decodeHandler(({ codec, loudness }: AudioSetup) => createAudioDecoder(codec, loudness), detach);
}

export function startAudioJob(threaded: boolean, access?: PortAccess): AudioJob {
  return portJob(threaded ? new WorkerJob("audio") : inlineJob(audioHandler()), SOUND, access);
}
