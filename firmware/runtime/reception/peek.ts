import type { Feed, Source } from "../../../hal/ports/tuner.ts";

/** Reads the start of a source without using it up. */
export class Peek {
  readonly feed: Feed;
  private readonly chunks: Uint8Array[] = [];
  private ended = false;

  constructor(readonly source: Source) {
    this.feed = source.open();
  }

  /** The chunk with this index, or undefined past the end. Ask for them in order. */
  async chunk(index: number): Promise<Uint8Array | undefined> {
    if (index === this.chunks.length && !this.ended) {
      const bytes = await this.feed.read();
      if (bytes) this.chunks.push(bytes);
      else this.ended = true;
    }
    return this.chunks[index];
  }

  /** At least the first `length` bytes, unless the source is shorter. */
  async head(length: number): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    for (let total = 0; total < length;) {
      const bytes = await this.chunk(parts.length);
      if (!bytes) break;
      parts.push(bytes);
      total += bytes.length;
    }
    return Buffer.concat(parts);
  }

  /** Ends the peeking. The first feed of the source that is returned starts at the first byte. */
  rewind(): Source {
    const { source, feed } = this;
    const { ended } = this;
    const chunks = this.chunks.splice(0);
    let replay: Feed | undefined = {
      ...feed,
      read: (loan) => (chunks.length > 0 || ended ? Promise.resolve(chunks.shift()) : feed.read(loan)),
    };
    return {
      name: source.name,
      repeatable: source.repeatable,
      samples: source.samples,
      open: () => {
        const opened = replay ?? source.open();
        replay = undefined;
        return opened;
      },
    };
  }

  /** Gives the source up. */
  close(): void {
    this.feed.close();
  }
}
