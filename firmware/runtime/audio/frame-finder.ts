import type { Framing } from "./frame-codec.ts";

/** Longer than a frame of any format. A header that claims more is not believed. */
const LONGEST_FRAME = 16384;
/** Room for the frame before, the frame in hand and the header after it, with as much again to make refills rare. */
const WINDOW_BYTES = 4 * LONGEST_FRAME;

export interface FoundFrame {
  /** Valid until the next call. */
  readonly bytes: Uint8Array;
  readonly time: number | undefined;
  /**
   * Why it is taken for a frame: it starts where the last one ended (`locked`), another header follows it
   * (`confirmed`), or it reaches the end of the bytes (`alone`).
   */
  readonly sync: "locked" | "confirmed" | "alone";
}

interface Chunk {
  bytes: Uint8Array;
  time: number | undefined;
}

/** A first-in, first-out queue that takes constant time for each item, however long it grows. */
class Queue<Item> {
  private incoming: Item[] = [];
  private outgoing: Item[] = [];

  add(item: Item): void {
    this.incoming.push(item);
  }

  first(): Item | undefined {
    if (this.outgoing.length === 0) [this.outgoing, this.incoming] = [this.incoming.reverse(), this.outgoing];
    return this.outgoing.at(-1);
  }

  /** Removes the item that `first` gave. */
  remove(): void {
    this.outgoing.pop();
  }
}

/** Finds whole frames in bytes that are cut anywhere. Positions count bytes from the start of the stream. */
export class FrameFinder {
  skippedBytes = 0;
  private pushedBytes = 0;

  private readonly chunks = new Queue<Chunk | "cut">();
  private readonly stamps = new Queue<{ readonly position: number; readonly time: number }>();
  private readonly window = new Uint8Array(WINDOW_BYTES);
  private windowStart = 0;
  private windowEnd = 0;
  /** Where a header is looked for next. */
  private position = 0;
  /** Bytes before this were part of a frame or have been counted as skipped. */
  private accounted = 0;
  /** Where the last frame started, for as long as frames follow end to end. */
  private lockedAt: number | undefined;
  /** The latest time at or before `position` that no frame has taken. */
  private time: number | undefined;

  constructor(private readonly framing: Framing) {}

  get queuedBytes(): number {
    return this.pushedBytes - this.position;
  }

  /** `time` goes to the first frame that starts in `bytes` or after them, unless another time or a cut comes first. */
  push(bytes: Uint8Array, time: number | undefined): void {
    this.chunks.add({ bytes, time });
    this.pushedBytes += bytes.length;
  }

  /** No frame runs on from the bytes pushed so far into any that follow. */
  cut(): void {
    this.chunks.add("cut");
  }

  /** The next frame, or undefined when more bytes are needed. */
  next(): FoundFrame | undefined {
    for (;;) {
      const atCut = this.chunks.first() === "cut";
      const frame = this.search(atCut);
      if (frame) return frame;
      if (atCut) this.passCut();
      else if (!this.refill()) return undefined;
    }
  }

  private search(atCut: boolean): FoundFrame | undefined {
    const { headerBytes } = this.framing;
    while (this.position + headerBytes <= this.windowEnd) {
      const length = this.lengthAt(this.position);
      if (length > 0) {
        const spare = this.windowEnd - this.position - length;
        if (spare >= 0 && this.lockedAt !== undefined) return this.take(length, "locked");
        if (spare >= headerBytes) {
          if (this.lengthAt(this.position + length) > 0) return this.take(length, "confirmed");
        } else if (!atCut) return undefined;
        else if (spare >= 0) return this.take(length, "alone");
      }
      // If the last frame had lost bytes, the next one started inside what was taken for it.
      this.position = (length === 0 ? (this.lockedAt ?? this.position) : this.position) + 1;
      this.lockedAt = undefined;
    }
    return undefined;
  }

  private lengthAt(position: number): number {
    const length = this.framing.frameLength(this.window, position - this.windowStart);
    return length <= LONGEST_FRAME ? length : 0;
  }

  private take(length: number, sync: FoundFrame["sync"]): FoundFrame {
    this.settle();
    const offset = this.position - this.windowStart;
    const frame = { bytes: this.window.subarray(offset, offset + length), time: this.time, sync };
    this.time = undefined;
    this.lockedAt = this.position;
    this.position += length;
    this.accounted = Math.max(this.accounted, this.position);
    return frame;
  }

  /** Brings the count of skipped bytes and the time up to `position`. */
  private settle(): void {
    this.skippedBytes += Math.max(0, this.position - this.accounted);
    this.accounted = Math.max(this.accounted, this.position);
    for (let stamp = this.stamps.first(); stamp && stamp.position <= this.position; stamp = this.stamps.first()) {
      this.time = stamp.time;
      this.stamps.remove();
    }
  }

  private passCut(): void {
    this.chunks.remove();
    this.position = this.windowEnd;
    this.settle();
    this.lockedAt = undefined;
    this.time = undefined;
  }

  /** Moves bytes from the first chunk into the window. Returns false if there is no chunk. */
  private refill(): boolean {
    this.settle();
    const chunk = this.chunks.first();
    if (chunk === undefined || chunk === "cut") return false;

    if (this.windowEnd - this.windowStart === WINDOW_BYTES) {
      const keptFrom = this.lockedAt ?? this.position;
      this.window.copyWithin(0, keptFrom - this.windowStart);
      this.windowStart = keptFrom;
    }
    if (chunk.time !== undefined && chunk.bytes.length > 0) {
      this.stamps.add({ position: this.windowEnd, time: chunk.time });
      chunk.time = undefined;
    }
    const filled = this.windowEnd - this.windowStart;
    const count = Math.min(chunk.bytes.length, WINDOW_BYTES - filled);
    this.window.set(chunk.bytes.subarray(0, count), filled);
    this.windowEnd += count;
    if (count === chunk.bytes.length) this.chunks.remove();
    else chunk.bytes = chunk.bytes.subarray(count);
    return true;
  }
}
