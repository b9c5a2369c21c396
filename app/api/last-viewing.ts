import { loadSettings } from "../settings.ts";
import { volumeGain } from "../sound/volume.ts";
import type { ChannelRef } from "./channels.ts";

/**
 * What the firmware may play while the app cannot start, from the text of the settings. With a PIN that is nothing,
 * since only the app can tell what is locked.
 */
export function lastViewing(text: string | undefined): { channel: ChannelRef | undefined; gain: number } | undefined {
  const { channel, volume, muted, pin } = loadSettings(text);
  return pin === undefined ? { channel, gain: volumeGain(volume, muted) } : undefined;
}
