// All that the drivers ask of the kernel. Failures are errors with a `code`, as Node's are.
import type { Argument } from "./uapi/struct.ts";

/** An open device node. What returns a promise may sleep in the kernel, and runs on another thread. */
export interface Device {
  /** The kernel's answer is written into the argument. */
  ioctl(request: number, argument?: Argument | number): Promise<void>;
  /** Takes the bytes that are waiting, and returns how many: 0 if there are none. */
  read(into: Uint8Array): number;
  write(bytes: Uint8Array, position?: number): Promise<void>;
  /** The memory is shared with the device, and must not be touched after `close`. */
  map(offset: number, length: number): Promise<Uint8Array>;
  /** Waits for the calls in progress. It never rejects, and may be called again. */
  close(): Promise<void>;
}

export type Access = "read" | "write" | "both";

export interface SystemCalls {
  /** The names in a folder, which are none if it is missing. */
  list(folder: string): Promise<string[]>;
  /** Empty if the file is missing. */
  readText(path: string): Promise<string>;
  open(path: string, access: Access): Promise<Device>;
}

/** The numbers of the nodes in a folder that are named `prefix` and a number, from the lowest up. */
export async function numbered(system: SystemCalls, folder: string, prefix: string): Promise<number[]> {
  return (await system.list(folder))
    .filter((name) => name.startsWith(prefix) && /^\d+$/.test(name.slice(prefix.length)))
    .map((name) => Number(name.slice(prefix.length)))
    .sort((a, b) => a - b);
}
