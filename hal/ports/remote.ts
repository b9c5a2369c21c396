// prettier-ignore
export const KEYS = [
  "power", "up", "down", "left", "right", "ok", "back", "menu", "guide", "info",
  "0", "1", "2", "3", "4", "5", "6", "7", "8", "9",
  "channel-up", "channel-down", "volume-up", "volume-down", "mute", "audio", "subtitle", "aspect",
  "record", "play", "pause", "stop", "rewind", "forward", "red", "green", "yellow", "blue",
] as const;

export type Key = (typeof KEYS)[number];

export function isKey(name: unknown): name is Key {
  return KEYS.some((key) => key === name);
}

export interface Remote {
  /** The listener is called for each press, and for each repeat of a key that is held. */
  onKey(listener: (key: Key) => void): void;
}
