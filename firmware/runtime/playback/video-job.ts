import type { DecodedPicture } from "../../../hal/ports/decoder.ts";
import { isCoded } from "../external/coded-unit.ts";
import { portJob, type Medium, type PortAccess } from "../external/port-job.ts";
import type { CodedPicture } from "../external/video/coded-video.ts";
import { PictureAssembler } from "../external/video/picture-assembler.ts";
import { inlineJob, WorkerJob, type JobHandler } from "../threads/job.ts";
import { createVideoDecoder, type DecodableVideo } from "../video/codecs.ts";
import type { VideoCounters } from "../video/decoder.ts";
import type { Picture, Plane } from "../video/picture.ts";
import { decodeHandler, type DecodeReply, type DecodeRequest, type Detach } from "./decode-handler.ts";
import type { DecodeJob } from "./decode-queue.ts";

export type VideoJob = DecodeJob<DecodableVideo, Picture, VideoCounters>;

const PICTURES: Medium<CodedPicture, DecodedPicture, Picture, VideoCounters> = {
  ahead: 8,
  runUp: 0,
  open: (port, request) => port.openVideo(request),
  createAssembler: () => new PictureAssembler(),
};

const detachPicture: Detach<Picture | CodedPicture> = (picture, takeBuffer) => {
  if (isCoded<CodedPicture>(picture)) return picture;
  const [y, cb, cr] = picture.planes;
  const lumaBytes = y.stride * picture.height;
  const chromaBytes = cb.stride * Math.ceil(picture.height / 2);
  const buffer = takeBuffer(lumaBytes + 2 * chromaBytes);
  const copy = ({ data, stride }: Plane, offset: number, bytes: number): Plane => {
    const target = new Uint8Array(buffer, offset, bytes);
    target.set(data.subarray(0, bytes));
    return { data: target, stride };
  };
  return {
    ...picture,
    userData: picture.userData.map((bytes) => bytes.slice()),
    planes: [copy(y, 0, lumaBytes), copy(cb, lumaBytes, chromaBytes), copy(cr, lumaBytes + chromaBytes, chromaBytes)],
  };
};

/** Each picture has all its planes in one buffer of its own. */
export function videoHandler(): JobHandler<
  DecodeRequest<DecodableVideo>,
  DecodeReply<Picture | CodedPicture, VideoCounters>
> {
  return decodeHandler(createVideoDecoder, detachPicture);
}

export function startVideoJob(threaded: boolean, access?: PortAccess): VideoJob {
  return portJob(threaded ? new WorkerJob("video") : inlineJob(videoHandler()), PICTURES, access);
}

/** Copies nothing, so each picture must be done with before the next is asked for. */
export function startLendingVideoJob(access?: PortAccess): VideoJob {
  return portJob(inlineJob(decodeHandler(createVideoDecoder, (picture) => picture)), PICTURES, access);
}
