// Which slot to boot. It is one sector outside any file system, so that a power cut leaves the old state or the new, and
// it is text in U-Boot's form: lines of NAME=VALUE, ended by a zero.
import { open } from "node:fs/promises";

export const SECTOR_BYTES = 512;
export const STATE_SECTOR = 1024;
/** How often a new slot is booted before it is given up. More than once, since the power may be cut meanwhile. */
export const TRIES = 2;

export type Slot = "a" | "b";

export interface BootState {
  /** The one that has shown itself healthy. */
  readonly slot: Slot;
  /** The boot loader boots the other slot, counting these down. Absent unless there is a trial. */
  readonly tries?: number;
  /** The version that was installed last. */
  readonly tried?: string;
}

export const otherSlot = (slot: Slot): Slot => (slot === "a" ? "b" : "a");

export function encodeState({ slot, tries, tried }: BootState): Buffer {
  const lines = Object.entries({ slot, tries, tried }).map(([name, value]) =>
    value === undefined ? "" : `${name}=${value}\n`,
  );
  const sector = Buffer.alloc(SECTOR_BYTES);
  sector.write(lines.join(""), 0, SECTOR_BYTES - 1);
  return sector;
}

export async function readState(disk: string): Promise<BootState> {
  const file = await open(disk);
  const { buffer } = await file
    .read({ buffer: Buffer.alloc(SECTOR_BYTES), position: STATE_SECTOR * SECTOR_BYTES })
    .finally(() => file.close());
  const [text = ""] = buffer.toString().split("\0");
  const field = (name: string): string | undefined => new RegExp(`^${name}=(.+)$`, "m").exec(text)?.[1];
  const tries = field("tries");
  return {
    slot: field("slot") === "b" ? "b" : "a",
    tries: tries === undefined ? undefined : Number(tries),
    tried: field("tried"),
  };
}

export async function writeState(disk: string, state: BootState): Promise<void> {
  const file = await open(disk, "r+");
  try {
    await file.write(encodeState(state), 0, SECTOR_BYTES, STATE_SECTOR * SECTOR_BYTES);
    await file.sync();
  } finally {
    await file.close();
  }
}
