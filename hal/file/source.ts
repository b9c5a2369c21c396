import { readSync, statSync } from "node:fs";
import { open, type FileHandle } from "node:fs/promises";
import type { Readable } from "node:stream";
import { causeOf } from "../ports/system-error.ts";
import { SourceError, type Feed, type Source } from "../ports/tuner.ts";

const CHUNK_BYTES = 256 * 1024;

function unreadable(name: string, error: unknown): SourceError {
  return new SourceError(`cannot read ${name}: ${causeOf(error)}`);
}

/** A recording on disk. Throws `SourceError` if it is not there. */
export class FileSource implements Source {
  readonly repeatable: boolean;
  private readonly size: number | undefined;

  constructor(readonly name: string) {
    try {
      const status = statSync(name);
      this.repeatable = status.isFile();
      this.size = status.isFile() ? status.size : undefined;
    } catch (error) {
      throw unreadable(name, error);
    }
  }

  open(): Feed {
    let handle: Promise<FileHandle> | undefined;
    return {
      live: false,
      size: this.size,
      read: async (loan) => {
        try {
          const file = await (handle ??= open(this.name));
          const buffer = loan?.room ?? new Uint8Array(Buffer.allocUnsafeSlow(CHUNK_BYTES).buffer);
          // A named pipe or a device may keep a blocking read waiting for ever.
          const length =
            loan?.idle && this.repeatable ? readSync(file.fd, buffer) : (await file.read(buffer)).bytesRead;
          return length > 0 ? buffer.subarray(0, length) : undefined;
        } catch (error) {
          throw unreadable(this.name, error);
        }
      },
      close: () => void handle?.then((file) => file.close()).catch(() => undefined),
    };
  }
}

/** A pipe. It can be read once, so each feed goes on where the last one stopped. */
export class PipeSource implements Source {
  readonly repeatable = false;
  private readonly chunks: AsyncIterator<Uint8Array, undefined>;

  constructor(
    readonly name: string,
    stream: Readable,
  ) {
    this.chunks = stream[Symbol.asyncIterator]() as AsyncIterator<Uint8Array, undefined>;
  }

  open(): Feed {
    return {
      live: false,
      read: async () => {
        try {
          return (await this.chunks.next()).value;
        } catch (error) {
          throw unreadable(this.name, error);
        }
      },
      close: () => undefined,
    };
  }
}
