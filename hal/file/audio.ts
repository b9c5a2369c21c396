import type { AudioOutput } from "../ports/audio.ts";

/** For runs in which nobody listens. */
export const SILENT_OUTPUT: AudioOutput = { lead: 0, play: () => undefined, discard: () => undefined };
