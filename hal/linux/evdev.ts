import type { Key, Remote } from "../ports/remote.ts";
import { HotPlug } from "./hot-plug.ts";
import { parseKeyMap } from "./input/key-map.ts";
import { KeyReader } from "./input/key-reader.ts";
import { linux } from "./linux.ts";
import type { SystemCalls } from "./system-calls.ts";
import { CLOCK_MONOTONIC, EVIOCGRAB, EVIOCSCLOCKID } from "./uapi/input.ts";
import { INT } from "./uapi/struct.ts";
import { repeat } from "./waiting.ts";

export { KeyMapError } from "./input/key-map.ts";

export interface RemoteOptions {
  /** The owner's changes to the built-in keys: a text, or the bytes of its file. */
  readonly keyMap?: string | Uint8Array;
  readonly warn: (message: string) => void;
  readonly system?: SystemCalls;
}

const READ_SECONDS = 0.025;

/** Every keyboard, infra-red receiver and HDMI-CEC input, now or later. Throws `KeyMapError`. */
export class EvdevRemote implements Remote {
  private readonly listeners: ((key: Key) => void)[] = [];
  private readonly readers: HotPlug<KeyReader>;
  private readonly stop: () => void;

  constructor({ keyMap, warn, system = linux }: RemoteOptions) {
    const map = parseKeyMap(keyMap);
    this.readers = new HotPlug(system, {
      folder: "/dev/input",
      prefix: "event",
      access: "read",
      warn,
      attach: async (device) => {
        await device.ioctl(EVIOCSCLOCKID, INT.create({ value: CLOCK_MONOTONIC }));
        // This keeps the keys from the text console.
        await device.ioctl(EVIOCGRAB, 1);
        return new KeyReader(device, map);
      },
    });
    this.stop = repeat(READ_SECONDS, () => this.read());
  }

  onKey(listener: (key: Key) => void): void {
    this.listeners.push(listener);
  }

  close(): Promise<void> {
    this.stop();
    return this.readers.close();
  }

  private read(): void {
    const keys = this.readers.drivers.flatMap((reader) => {
      try {
        return reader.read();
      } catch {
        this.readers.drop(reader);
        return [];
      }
    });
    for (const key of keys) for (const listener of this.listeners) listener(key);
  }
}
