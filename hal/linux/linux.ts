// The system calls, made through the C library.
import { constants } from "node:fs";
import { open, readdir, readFile, type FileHandle } from "node:fs/promises";
import { failedWith, systemError } from "./errno.ts";
import { bind, loadFfi, type Ffi, type NativeFunction } from "./ffi.ts";
import type { Access, Device, SystemCalls } from "./system-calls.ts";
import { MAP_SHARED, PROT_READ, PROT_WRITE } from "./uapi/mman.ts";
import type { Argument } from "./uapi/struct.ts";

const ACCESS: Readonly<Record<Access, number>> = {
  read: constants.O_RDONLY,
  write: constants.O_WRONLY,
  both: constants.O_RDWR,
};

interface Libc extends Record<"ioctl" | "read" | "mmap" | "munmap", NativeFunction<number | bigint>> {
  readonly ffi: Ffi;
}

async function loadLibc(): Promise<Libc> {
  const ffi = await loadFfi();
  const library = ffi.load("libc.so.6");
  const nothingWaiting = ffi.os.errno.EAGAIN;
  const checked = (result: unknown): number | bigint => {
    if (Number(result) === -1) throw systemError(ffi.errno());
    return typeof result === "bigint" ? result : Number(result);
  };
  return {
    ffi,
    // A variadic function cannot be called on another thread. Both architectures pass this argument alike either way.
    ioctl: bind(library, "int ioctl(int, unsigned long, uintptr_t)", checked),
    read: bind(library, "long read(int, void *, size_t)", (result) =>
      result === -1 && ffi.errno() === nothingWaiting ? 0 : checked(result),
    ),
    mmap: bind(library, "intptr_t mmap(void *, size_t, int, int, int, long)", checked),
    munmap: bind(library, "int munmap(uintptr_t, size_t)", checked),
  };
}

class OpenDevice implements Device {
  /** Each call in progress, with the memory that the kernel may be using. */
  private readonly calls = new Map<Promise<unknown>, unknown>();
  private readonly mappings: { readonly address: bigint; readonly length: number }[] = [];
  private closing: Promise<void> | undefined;

  constructor(
    private readonly libc: Libc,
    private readonly file: FileHandle,
  ) {}

  async ioctl(request: number, argument: Argument | number = 0): Promise<void> {
    const value = typeof argument === "number" ? argument : this.addressOf(argument);
    try {
      await this.track(this.libc.ioctl.apart(this.descriptor, request, value), argument);
    } catch (error) {
      if (!failedWith(error, "EINTR")) throw error;
      await this.ioctl(request, argument);
    }
  }

  read(into: Uint8Array): number {
    return Number(this.libc.read.now(this.descriptor, into, into.length));
  }

  async write(bytes: Uint8Array, position?: number): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      const at = position === undefined ? null : position + done;
      const { bytesWritten } = await this.file.write(bytes, done, bytes.length - done, at);
      if (bytesWritten === 0) throw new Error("the device takes no more");
      done += bytesWritten;
    }
  }

  map(offset: number, length: number): Promise<Uint8Array> {
    const { mmap, ffi } = this.libc;
    const mapping = async (): Promise<Uint8Array> => {
      const address = BigInt(
        await mmap.apart(null, length, PROT_READ | PROT_WRITE, MAP_SHARED, this.descriptor, offset),
      );
      this.mappings.push({ address, length });
      return new Uint8Array(ffi.view(address, length));
    };
    return this.track(mapping());
  }

  close(): Promise<void> {
    return (this.closing ??= this.release());
  }

  /** A closed descriptor's number may already be another file's. */
  private get descriptor(): number {
    if (this.closing) throw Object.assign(new Error("the device is closed"), { code: "EBADF" });
    return this.file.fd;
  }

  private addressOf({ bytes, pointees }: Argument): bigint {
    const { ffi } = this.libc;
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    for (const [offset, target] of pointees) view.setBigUint64(offset, ffi.address(target), true);
    return ffi.address(bytes);
  }

  private track<T>(call: Promise<T>, memory?: unknown): Promise<T> {
    this.calls.set(call, memory);
    return call.finally(() => this.calls.delete(call));
  }

  private async release(): Promise<void> {
    await Promise.allSettled(this.calls.keys());
    await Promise.allSettled(this.mappings.map(({ address, length }) => this.libc.munmap.apart(address, length)));
    await this.file.close().catch(() => undefined);
  }
}

let libc: Promise<Libc> | undefined;

export const linux: SystemCalls = {
  list: (folder) => readdir(folder).catch(() => []),
  readText: (path) => readFile(path, "utf8").catch(() => ""),
  open: async (path, access) =>
    new OpenDevice(await (libc ??= loadLibc()), await open(path, ACCESS[access] | constants.O_NONBLOCK)),
};
