import type { AudioOutput } from "../ports/audio.ts";
import type { Clock } from "../ports/clock.ts";
import { libasound } from "./alsa/libasound.ts";
import { AlsaOutput } from "./alsa/output.ts";
import type { SoundSystem } from "./alsa/sound-system.ts";
import { linux } from "./linux.ts";
import type { SystemCalls } from "./system-calls.ts";

export interface AudioOptions {
  readonly clock: Clock;
  /** An ALSA name, such as `plughw:1`. The default is HDMI with a screen on it, then USB, then any other output. */
  readonly device?: string;
  /** For how many seconds the main thread may stand still without a break in the sound, up to 0.6. */
  readonly lead?: number;
  readonly warn: (message: string) => void;
  readonly system?: SystemCalls;
  readonly sound?: SoundSystem;
}

export interface LinuxAudio extends AudioOutput {
  close(): Promise<void>;
}

const LEAD_SECONDS = 0.3;

/** It never rejects. With no card it is silent, and plays once there is one. */
export async function openAudio(options: AudioOptions): Promise<LinuxAudio> {
  const { clock, device, warn, lead = LEAD_SECONDS, system = linux, sound = libasound } = options;
  const output = new AlsaOutput({ clock, device, lead, warn, system, sound });
  await output.findOutlet();
  return output;
}
