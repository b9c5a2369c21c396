import type { Announcement } from "./recipe.ts";

const SPARE_BUFFERS = 4;

/** Cuts FFmpeg's output into the frames that its log announces. Either may arrive first. */
export class FrameReader<Frame> {
  /** Oldest first, for the taking. */
  readonly frames: Frame[] = [];
  private readonly announcements: Announcement<Frame>[] = [];
  private readonly chunks: Uint8Array[] = [];
  private spare: ArrayBuffer[] = [];
  private samples: Uint8Array | undefined;
  private filled = 0;

  /** Part of a frame has come. */
  get midFrame(): boolean {
    return this.announcements.length + this.chunks.length > 0;
  }

  /** It holds bytes that nothing has announced. */
  get awaitsAnnouncement(): boolean {
    return this.chunks.length > 0;
  }

  announce(announcement: Announcement<Frame>): void {
    this.announcements.push(announcement);
    this.assemble();
  }

  push(chunk: Uint8Array): void {
    this.chunks.push(chunk);
    this.assemble();
  }

  recycle(buffer: ArrayBuffer): void {
    this.spare = [...this.spare, buffer].slice(-SPARE_BUFFERS);
  }

  private assemble(): void {
    for (;;) {
      const [announcement] = this.announcements;
      const [chunk] = this.chunks;
      if (!announcement || !chunk) return;
      const samples = (this.samples ??= this.allocate(announcement.bytes));
      const count = Math.min(chunk.length, samples.length - this.filled);
      samples.set(chunk.subarray(0, count), this.filled);
      this.filled += count;
      if (count < chunk.length) this.chunks[0] = chunk.subarray(count);
      else this.chunks.shift();
      if (this.filled < samples.length) continue;
      this.frames.push(announcement.finish(samples));
      this.announcements.shift();
      this.samples = undefined;
      this.filled = 0;
    }
  }

  private allocate(bytes: number): Uint8Array {
    const buffer = this.spare.pop();
    return new Uint8Array(buffer?.byteLength === bytes ? buffer : new ArrayBuffer(bytes));
  }
}
