import { closeSync, fstatSync, openSync, writeSync } from "node:fs";
import { causeOf, errorCode } from "../ports/system-error.ts";

/** A result that cannot be written. The message is one line for the user, and names the cause. */
export class OutputError extends Error {
  override readonly name = "OutputError";
}

const STANDARD_OUTPUT = 1;
const FULL_PIPE_WAIT_MS = 1;
const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** A file, a device or standard output (`-`), written with blocking calls so that a slow reader holds the work back. */
export class OutputFile {
  /** It is an ordinary file of our own, so its header can be mended afterwards. */
  readonly seekable: boolean;
  private readonly descriptor: number;

  constructor(readonly path: string) {
    try {
      this.descriptor = path === "-" ? STANDARD_OUTPUT : openSync(path, "w");
      this.seekable = path !== "-" && fstatSync(this.descriptor).isFile();
    } catch (error) {
      throw this.failure(error);
    }
  }

  /** Appends, or with `position` overwrites. */
  write(bytes: Uint8Array, position?: number): void {
    for (let done = 0; done < bytes.length;) {
      try {
        done += writeSync(
          this.descriptor,
          bytes,
          done,
          bytes.length - done,
          position === undefined ? null : position + done,
        );
      } catch (error) {
        if (errorCode(error) !== "EAGAIN") throw this.failure(error);
        Atomics.wait(sleeper, 0, 0, FULL_PIPE_WAIT_MS);
      }
    }
  }

  close(): void {
    if (this.descriptor !== STANDARD_OUTPUT) closeSync(this.descriptor);
  }

  private failure(cause: unknown): OutputError {
    return new OutputError(`cannot write ${this.path}: ${causeOf(cause)}`, { cause });
  }
}

export function writeWholeFile(path: string, bytes: Uint8Array): void {
  const file = new OutputFile(path);
  try {
    file.write(bytes);
  } finally {
    file.close();
  }
}
