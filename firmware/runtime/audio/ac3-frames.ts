import { AC3_FRAME_SAMPLES, EMERGENCY_SERVICE, parseAc3Header } from "./ac3-header.ts";
import { AC3_FRAMING } from "./ac3.ts";
import { FrameFinder } from "./frame-finder.ts";

const CRC_POLYNOMIAL = 0x8005;
const SYNC_WORD_BYTES = 2;

export interface TimedFrame {
  readonly bytes: Uint8Array;
  /** NaN until the stream has given a time. */
  readonly time: number;
  readonly seconds: number;
  /** It is an intact frame of an emergency service. */
  readonly emergency: boolean;
}

function isIntact(frame: Uint8Array): boolean {
  let remainder = 0;
  for (const byte of frame.subarray(SYNC_WORD_BYTES)) {
    remainder ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) remainder = ((remainder << 1) & 0xffff) ^ (remainder >> 15 ? CRC_POLYNOMIAL : 0);
  }
  return remainder === 0;
}

/** Cuts an AC-3 stream into frames and tells their kind, without decoding them. */
export class Ac3Frames {
  private readonly finder = new FrameFinder(AC3_FRAMING);
  private time = NaN;

  /** The frames that these bytes complete. The caller must leave the bytes unchanged. */
  take(bytes: Uint8Array, time: number | undefined, afterGap: boolean): TimedFrame[] {
    if (afterGap) this.finder.cut();
    this.finder.push(bytes, time);
    const frames: TimedFrame[] = [];
    for (let found = this.finder.next(); found; found = this.finder.next()) {
      const header = parseAc3Header(found.bytes);
      if (!header) continue;
      const seconds = AC3_FRAME_SAMPLES / header.sampleRate;
      const emergency = header.bsmod === EMERGENCY_SERVICE && isIntact(found.bytes);
      frames.push({ bytes: found.bytes.slice(), time: found.time ?? this.time, seconds, emergency });
      this.time = (found.time ?? this.time) + seconds;
    }
    return frames;
  }
}
