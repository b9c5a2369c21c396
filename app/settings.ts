import type { ChannelRef } from "./api.ts";
import { MAX_VOLUME } from "./sound/volume.ts";

const FORMAT_VERSION = 1;

export interface Settings {
  readonly volume: number;
  readonly muted: boolean;
  readonly channel?: ChannelRef;
}

const DEFAULTS: Settings = { volume: MAX_VOLUME, muted: false };

export interface LoadedSettings {
  readonly settings: Settings;
  /** False for a document that is damaged or from a newer version, which must be left as it is. */
  readonly writable: boolean;
}

function fieldsOf(value: unknown): Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null ? { ...value } : {};
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function loadSettings(text: string | undefined): LoadedSettings {
  if (text === undefined) return { settings: DEFAULTS, writable: true };
  const { version, volume, muted, channel } = fieldsOf(parse(text));
  if (version !== FORMAT_VERSION) return { settings: DEFAULTS, writable: false };
  const { multiplex, serviceId } = fieldsOf(channel);
  const settings = {
    volume: typeof volume === "number" ? Math.max(0, Math.min(Math.round(volume), MAX_VOLUME)) : DEFAULTS.volume,
    muted: muted === true,
    channel: typeof multiplex === "number" && typeof serviceId === "number" ? { multiplex, serviceId } : undefined,
  };
  return { settings, writable: true };
}

export function saveSettings(settings: Settings): string {
  return `${JSON.stringify({ version: FORMAT_VERSION, ...settings }, undefined, 2)}\n`;
}
