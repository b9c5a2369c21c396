// Calls into C libraries. Koffi is loaded by the first driver that needs it.
import type * as Koffi from "koffi";

export type Ffi = typeof Koffi;

/** ALSA parses its configuration recursively, with more stack than Koffi gives a call on another thread. */
const THREAD_STACK_BYTES = 1024 * 1024;
const ARCHITECTURES = ["arm64", "x64"];

let loading: Promise<Ffi> | undefined;

async function load(): Promise<Ffi> {
  if (process.platform !== "linux" || !ARCHITECTURES.includes(process.arch)) {
    throw new Error("the Linux drivers need Linux on arm64 or x86-64");
  }
  const koffi = await import("koffi");
  if ((koffi.config().async_stack_size ?? 0) < THREAD_STACK_BYTES) {
    koffi.config({ async_stack_size: THREAD_STACK_BYTES });
  }
  return koffi;
}

export const loadFfi = (): Promise<Ffi> => (loading ??= load());

/** A pointer is a `bigint`, or null. */
export type Value = number | bigint | string | null | ArrayBufferView;

export interface NativeFunction<Result> {
  /** For a function that cannot sleep. */
  now(...values: Value[]): Result;
  /** Runs on Node's thread pool. */
  apart(...values: Value[]): Promise<Result>;
}

/** `check` sees each result while `errno` is still that of its call, and may throw. */
export function bind<Result>(
  library: Koffi.LibraryHandle,
  prototype: string,
  check: (result: unknown) => Result,
): NativeFunction<Result> {
  const native = library.func(prototype);
  const apart = (...values: Value[]): Promise<Result> =>
    new Promise((resolve, reject) => {
      native.async(...values, (failure: Error | null, result: unknown) => {
        // Until here, this keeps the buffers from the garbage collector.
        values.length = 0;
        try {
          if (failure) throw failure;
          resolve(check(result));
        } catch (error) {
          reject(error instanceof Error ? error : new Error(String(error)));
        }
      });
    });
  return { now: (...values) => check(native(...values)), apart };
}
