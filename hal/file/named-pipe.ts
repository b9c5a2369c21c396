import { constants, openSync, statSync } from "node:fs";
import { Socket } from "node:net";
import { causeOf } from "../ports/system-error.ts";
import { SourceError, type Feed, type Source } from "../ports/tuner.ts";
import { FileSource, PipeSource } from "./source.ts";

/** Read as a file, a silent pipe would block one of Node's threads, and the process could not exit until it spoke. */
class NamedPipeSource implements Source {
  readonly repeatable = false;

  constructor(readonly name: string) {}

  open(): Feed {
    let pipe: Socket | undefined;
    let feed: Feed | undefined;
    return {
      live: false,
      read: async () => {
        feed ??= new PipeSource(this.name, (pipe = this.connect())).open();
        return feed.read();
      },
      close: () => void pipe?.destroy(),
    };
  }

  private connect(): Socket {
    try {
      return new Socket({ fd: openSync(this.name, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
    } catch (error) {
      throw new SourceError(`cannot read ${this.name}: ${causeOf(error)}`);
    }
  }
}

/** A file, a device or a named pipe. Throws `SourceError` if it is not there. */
export function openPath(path: string): Source {
  const file = new FileSource(path);
  // Only Linux is known to wait for a writer, where others may report the end at once.
  return process.platform === "linux" && statSync(path).isFIFO() ? new NamedPipeSource(path) : file;
}
