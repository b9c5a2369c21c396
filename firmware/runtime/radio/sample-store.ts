const MOST_SPARE = 16;

/** The samples of a source that may still be needed, in the pieces in which they came. Positions count samples. */
export class SampleStore {
  /** No more will come. */
  ended = false;
  private readonly chunks: Uint8Array[] = [];
  /** Used again, since 16 MB of garbage a second would cost a tenth of the whole box's time. */
  private readonly spare: ArrayBufferLike[] = [];
  private firstByte = 0;
  private endByte = 0;

  constructor(private readonly sampleBytes: number) {}

  /** The first position that is held. */
  get start(): number {
    return Math.ceil(this.firstByte / this.sampleBytes);
  }

  /** The position after the last whole sample. */
  get end(): number {
    return Math.floor(this.endByte / this.sampleBytes);
  }

  /** Copies the bytes, which may be cut anywhere. */
  add(bytes: Uint8Array): void {
    const spare = this.spare.pop();
    const chunk =
      spare && spare.byteLength >= bytes.length ? new Uint8Array(spare, 0, bytes.length) : new Uint8Array(bytes.length);
    chunk.set(bytes);
    this.chunks.push(chunk);
    this.endByte += bytes.length;
  }

  /** Nothing before `position` will be asked for again. */
  release(position: number): void {
    for (
      let [chunk] = this.chunks;
      chunk && this.firstByte + chunk.length <= position * this.sampleBytes;
      [chunk] = this.chunks
    ) {
      this.firstByte += chunk.length;
      this.chunks.shift();
      if (this.spare.length < MOST_SPARE) this.spare.push(chunk.buffer);
    }
  }

  /** Copies up to `most` samples from `position`, which must be held, and returns how many there were. */
  copy(position: number, most: number, target: Uint8Array): number {
    const count = Math.max(0, Math.min(most, this.end - position));
    const from = position * this.sampleBytes;
    const to = from + count * this.sampleBytes;
    let offset = this.firstByte;
    for (const chunk of this.chunks) {
      if (offset >= to) break;
      if (offset + chunk.length > from)
        target.set(chunk.subarray(Math.max(0, from - offset), to - offset), Math.max(0, offset - from));
      offset += chunk.length;
    }
    return count;
  }
}
