import type { AudioBlock, AudioCounters, AudioDecoder } from "./decoder.ts";
import type { FrameCodec } from "./frame-codec.ts";
import { FrameFinder } from "./frame-finder.ts";

/** Two headers can line up by chance in garbage, so it takes this many frames end to end to call a stream unsupported. */
const UNSUPPORTED_RUN = 3;

/** Decodes an elementary stream with a `FrameCodec`, and gives each block its time. */
export class FramedDecoder implements AudioDecoder {
  private readonly finder: FrameFinder;
  private frames = 0;
  private damagedFrames = 0;
  private nextTime: number | undefined;
  private unsupportedRun = 0;
  private unsupportedReason: string | undefined;

  constructor(private readonly codec: FrameCodec) {
    this.finder = new FrameFinder(codec.framing);
  }

  get counters(): AudioCounters {
    return { frames: this.frames, damagedFrames: this.damagedFrames, skippedBytes: this.finder.skippedBytes };
  }

  get queuedBytes(): number {
    return this.finder.queuedBytes;
  }

  get unsupported(): string | undefined {
    return this.unsupportedReason;
  }

  push(bytes: Uint8Array, time?: number, afterGap = false): void {
    if (afterGap) this.finder.cut();
    this.finder.push(bytes, time);
  }

  end(): void {
    this.finder.cut();
  }

  next(): AudioBlock | undefined {
    for (let frame = this.finder.next(); frame; frame = this.finder.next()) {
      const result = this.codec.decode(frame.bytes);
      const time = frame.time ?? this.nextTime;
      this.nextTime = time;

      if (result.kind === "unsupported") {
        this.unsupportedRun = frame.sync === "locked" ? this.unsupportedRun + 1 : 1;
        if (this.unsupportedRun >= UNSUPPORTED_RUN) this.unsupportedReason = result.reason;
        continue;
      }
      if (result.kind === "nothing") continue;

      const { block } = result;
      if (block.damaged) {
        // Neither a neighbour nor its own content says that this was ever a frame.
        if (frame.sync === "alone") continue;
        this.damagedFrames++;
      } else {
        this.unsupportedRun = 0;
        this.unsupportedReason = undefined;
      }
      this.frames++;
      if (time !== undefined) this.nextTime = time + (block.planes[0]?.length ?? 0) / block.sampleRate;
      return { ...block, time, hasDialnorm: this.codec.framing.hasDialnorm, coded: frame.bytes.slice() };
    }
    return undefined;
  }
}
