import type { PortAccess } from "../external/port-job.ts";
import { startAudioJob } from "./audio-job.ts";
import type { DecoderJobs } from "./player.ts";
import { startVideoJob } from "./video-job.ts";

/** Jobs that use the kernels where they can, and the decoder port for the rest. */
export function decoderJobs(threaded: boolean, access?: PortAccess): DecoderJobs {
  return {
    video: () => startVideoJob(threaded, access),
    audio: () => startAudioJob(threaded, access),
    hasPort: () => access?.port.installed ?? false,
  };
}
