import type { Mpeg2Kernel } from "./mpeg2-kernel.ts";

/** ISO/IEC 13818-2, table 6-1. */
export const StartCode = {
  picture: 0x00,
  lastSlice: 0xaf,
  userData: 0xb2,
  sequenceHeader: 0xb3,
  extension: 0xb5,
  sequenceEnd: 0xb7,
  group: 0xb8,
  /** Not in the standard: it stands for the end of the stream. */
  streamEnd: 0x100,
} as const;

export function isSlice(code: number): boolean {
  return code > StartCode.picture && code <= StartCode.lastSlice;
}

/** One header, or a run of slices. */
export interface Unit {
  readonly code: number;
  /** What follows a header's start code; slices keep theirs. */
  readonly bytes: Uint8Array;
  /** Only a picture header has one. */
  readonly time: number | undefined;
  /** The start code that ended it. Undefined if a gap or the end of the stream did, so that it may be cut short. */
  readonly following: number | undefined;
}

interface Chunk {
  bytes: Uint8Array;
  time: number | undefined;
  afterGap: boolean;
  readonly endsStream?: true;
}

interface TimeMark {
  /** The place in the buffer from which it holds. */
  from: number;
  readonly time: number;
}

const START_CODE_BYTES = 4;
/** Bytes are taken in pieces that stay in the cache between the copy and the search. */
const PIECE_BYTES = 32 * 1024;

/**
 * Cuts an elementary stream at its start codes. Bytes gather in the kernel's memory, where the search runs; a unit
 * that outgrows that buffer is cut short and the rest of it ignored.
 */
export class UnitReader {
  /** Bytes that have been pushed and not yet searched. */
  queuedBytes = 0;
  private readonly buffer: Uint8Array;
  /** `reading` is in reverse order, so that neither list is ever shifted. */
  private arrived: Chunk[] = [];
  private reading: Chunk[] = [];
  private length = 0;
  /** No start code that is still to be found begins before this place in the buffer. */
  private searched = 0;
  private open: { code: number; start: number; time: number | undefined } | undefined;
  /** Times that no picture has taken yet. */
  private times: TimeMark[] = [];

  constructor(private readonly kernel: Mpeg2Kernel) {
    this.buffer = new Uint8Array(kernel.memory.buffer, kernel.STREAM_BUFFER.value, kernel.MAX_CODED_BYTES.value);
  }

  push(bytes: Uint8Array, time: number | undefined, afterGap: boolean): void {
    this.arrived.push({ bytes, time, afterGap });
    this.queuedBytes += bytes.length;
  }

  end(): void {
    this.arrived.push({ bytes: new Uint8Array(), time: undefined, afterGap: true, endsStream: true });
  }

  /** The next unit, or undefined when more bytes are needed. */
  next(): Unit | undefined {
    for (;;) {
      const whole = this.search();
      if (whole) return whole;
      const chunk = this.currentChunk();
      if (!chunk) return undefined;
      if (chunk.afterGap) {
        const last = this.close(this.length, undefined);
        this.length = this.searched = 0;
        this.times = [];
        chunk.afterGap = false;
        if (last) return last;
      }
      if (chunk.endsStream) {
        this.reading.pop();
        return { code: StartCode.streamEnd, bytes: chunk.bytes, time: undefined, following: undefined };
      }
      this.dropUsedBytes();
      if (this.length === this.buffer.length) return this.close(this.searched, undefined);
      this.takePiece(chunk);
    }
  }

  private search(): Unit | undefined {
    const base = this.buffer.byteOffset;
    for (;;) {
      // Nothing need follow the end code of a still picture.
      if (this.open?.code === StartCode.sequenceEnd) return this.close(this.searched, undefined);
      const find = this.open && isSlice(this.open.code) ? "findEndOfSlices" : "findStartCode";
      const start = this.kernel[find](base + this.searched, base + this.length) - base;
      if (start === this.length) {
        this.searched = Math.max(this.searched, this.length - START_CODE_BYTES + 1);
        return undefined;
      }
      const code = this.buffer[start + START_CODE_BYTES - 1] ?? 0;
      const unit = this.close(start, code);
      this.open = { code, start, time: code === StartCode.picture ? this.takeTime(start) : undefined };
      this.searched = start + START_CODE_BYTES;
      if (unit) return unit;
    }
  }

  private close(end: number, following: number | undefined): Unit | undefined {
    if (!this.open) return undefined;
    const { code, start, time } = this.open;
    this.open = undefined;
    return { code, time, following, bytes: this.buffer.slice(isSlice(code) ? start : start + START_CODE_BYTES, end) };
  }

  /** Removes the times that hold from `place` or earlier, and returns the last of them. */
  private takeTime(place: number): number | undefined {
    const count = this.times.findLastIndex(({ from }) => from <= place) + 1;
    return this.times.splice(0, count).pop()?.time;
  }

  private currentChunk(): Chunk | undefined {
    if (this.reading.length === 0) [this.reading, this.arrived] = [this.arrived.reverse(), this.reading];
    return this.reading.at(-1);
  }

  private dropUsedBytes(): void {
    const used = this.open?.start ?? this.searched;
    if (used === 0) return;
    this.buffer.copyWithin(0, used, this.length);
    this.length -= used;
    this.searched -= used;
    if (this.open) this.open.start = 0;
    for (const mark of this.times) mark.from -= used;
  }

  private takePiece(chunk: Chunk): void {
    if (chunk.time !== undefined) {
      const waiting = this.takeTime(this.searched);
      if (waiting !== undefined) this.times.unshift({ from: this.searched, time: waiting });
      this.times = [...this.times.filter(({ from }) => from < this.length), { from: this.length, time: chunk.time }];
      chunk.time = undefined;
    }
    const room = Math.min(PIECE_BYTES, this.buffer.length - this.length);
    const piece = chunk.bytes.length > room ? chunk.bytes.subarray(0, room) : chunk.bytes;
    this.buffer.set(piece, this.length);
    this.length += piece.length;
    this.queuedBytes -= piece.length;
    if (piece === chunk.bytes) this.reading.pop();
    else chunk.bytes = chunk.bytes.subarray(room);
  }
}
