// A stand-in for the system-call layer: a /dev whose nodes the tests make, plug and unplug. Time is Vitest's.
import { afterEach, beforeEach, vi } from "vitest";
import type { Access, Device, SystemCalls } from "../../hal/linux/system-calls.ts";
import type { Argument } from "../../hal/linux/uapi/struct.ts";

export const failure = (code: string) => Object.assign(new Error(code), { code });

export function useFakeTime() {
  beforeEach(() => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] }));
  afterEach(() => void vi.useRealTimers());
}

export const pass = (seconds: number) => vi.advanceTimersByTimeAsync(seconds * 1000);
export const now = () => performance.now() / 1000;

/** Lets time pass until the work has settled. */
export async function finish<T>(work: Promise<T>, mostSeconds = 30): Promise<T> {
  let settled = false;
  work.then(
    () => (settled = true),
    () => (settled = true),
  );
  const deadline = now() + mostSeconds;
  for (await pass(0); !settled; await pass(0.005)) if (now() > deadline) throw new Error("it never settled");
  return work;
}

export function pointee({ pointees }: Argument, offset: number) {
  const target = pointees.get(offset);
  if (!target) throw failure("EFAULT");
  return new Uint8Array(target.buffer, target.byteOffset, target.byteLength);
}

export interface FakeNode {
  open?(access: Access): void;
  /** `value` is for a request that takes a plain number. */
  ioctl?(request: number, argument: Argument, value: number): void;
  read?(into: Uint8Array): number;
  write?(bytes: Uint8Array, position?: number): void;
  map?(offset: number, length: number): Uint8Array;
  close?(access: Access): void;
}

export class FakeLinux implements SystemCalls {
  readonly nodes = new Map<string, FakeNode>();
  readonly texts = new Map<string, string>();
  readonly forbidden = new Set<string>();
  private readonly handles = new Set<{ path: string }>();

  get openPaths() {
    return [...this.handles].map(({ path }) => path).sort();
  }

  async list(folder: string) {
    const inside = [...this.nodes.keys()].filter((path) => path.startsWith(`${folder}/`));
    return [...new Set(inside.map((path) => path.slice(folder.length + 1).split("/")[0]))];
  }

  async readText(path: string) {
    return this.texts.get(path) ?? "";
  }

  async open(path: string, access: Access): Promise<Device> {
    const node = this.nodes.get(path);
    if (!node) throw failure("ENOENT");
    if (this.forbidden.has(path)) throw failure("EACCES");
    node.open?.(access);
    const handle = { path };
    this.handles.add(handle);
    const present = () => {
      if (!this.handles.has(handle)) throw failure("EBADF");
      if (this.nodes.get(path) !== node) throw failure("ENODEV");
      return node;
    };
    const nothing = { bytes: new Uint8Array(), pointees: new Map() };
    return {
      ioctl: async (request, argument = 0) =>
        typeof argument === "number"
          ? present().ioctl?.(request, nothing, argument)
          : present().ioctl?.(request, argument, NaN),
      read: (into) => present().read?.(into) ?? 0,
      write: async (bytes, position) => present().write?.(bytes, position),
      map: async (offset, length) => present().map?.(offset, length) ?? new Uint8Array(length),
      close: async () => void (this.handles.delete(handle) && node.close?.(access)),
    };
  }
}
