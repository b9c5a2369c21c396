const PREFIX_BYTES = 3;
/** No header or user data that matters is longer. */
const MOST_BYTES = 8192;

/**
 * Cuts a stream at its start codes and hands over the beginning of each unit, from the byte after 00 00 01. The rest,
 * which is nearly all of a video stream, is searched but never copied.
 */
export class UnitHeads {
  /** How many bytes have been pushed. */
  position = 0;
  private readonly head = new Uint8Array(MOST_BYTES + PREFIX_BYTES);
  private length = 0;
  /** The position of the open unit's start code. */
  private start: number | undefined;
  /** How many zero bytes ended the last push. */
  private zeros = 0;

  /** `wanted` says how many bytes are of use in a unit with this first byte. A head is valid during `take` alone. */
  constructor(
    private readonly wanted: (firstByte: number) => number,
    private readonly take: (head: Uint8Array, position: number) => void,
  ) {}

  push(bytes: Uint8Array): void {
    const searchable = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    let from = 0;
    for (let at = searchable.indexOf(1); at >= 0; at = searchable.indexOf(1, at + 1)) {
      if (this.zerosBefore(bytes, at) < 2) continue;
      this.gather(bytes.subarray(from, at + 1));
      this.close(this.length - PREFIX_BYTES);
      this.start = this.position + at + 1 - PREFIX_BYTES;
      from = at + 1;
    }
    this.gather(bytes.subarray(from));
    this.zeros = this.zerosBefore(bytes, bytes.length);
    this.position += bytes.length;
  }

  /** The bytes stop here, for a gap or for good. */
  cut(): void {
    this.close(this.length);
    this.zeros = 0;
  }

  /** Counts no further than two. */
  private zerosBefore(bytes: Uint8Array, end: number): number {
    let count = 0;
    while (count < 2 && count < end && bytes[end - 1 - count] === 0) count++;
    return count === end ? Math.min(2, count + this.zeros) : count;
  }

  private gather(bytes: Uint8Array): void {
    if (this.start === undefined || bytes.length === 0) return;
    const limit = Math.min(MOST_BYTES, this.wanted((this.length > 0 ? this.head[0] : bytes[0]) ?? 0));
    const piece = bytes.subarray(0, limit + PREFIX_BYTES - this.length);
    this.head.set(piece, this.length);
    this.length += piece.length;
    if (this.length === limit + PREFIX_BYTES) this.close(limit);
  }

  private close(length: number): void {
    const { start } = this;
    this.start = undefined;
    this.length = 0;
    if (start !== undefined && length > 0) this.take(this.head.subarray(0, length), start);
  }
}
