import { isDeepStrictEqual } from "node:util";
import { ffmpegNeededFor } from "../../../../app/api/decoders.ts";
import type { VideoRequest } from "../../../../hal/ports/decoder.ts";
import type { VideoCounters, VideoDecoder } from "../../video/decoder.ts";
import type { Ratio } from "../../video/picture.ts";
import type { CodedUnit } from "../coded-unit.ts";
import { FrameRateMeter } from "./frame-rate.ts";
import { FrameSplitter, type SplitFrame } from "./frame-splitter.ts";
import { LARGEST_PICTURE, type Headers, type PictureHeader, type SequenceFormat, type Size } from "./headers.ts";

/** To skip means to start another decoder, which is worth it only to gain this many seconds. */
const LEAST_SKIP = 1;
/** Each entry point is given all the parameter sets, so frames can come to far more than was pushed. */
const MOST_WAITING_BYTES = 64 * 1024 * 1024;

export interface CodedPicture extends CodedUnit<VideoRequest> {
  readonly header: PictureHeader;
  readonly time: number | undefined;
  readonly frameRate: Ratio;
  readonly damaged: boolean;
}

interface Waiting extends SplitFrame {
  readonly header: PictureHeader;
  /** Frames share one from each start of the stream or change of its rate. */
  readonly meter: FrameRateMeter;
  fresh: boolean;
}

/** A new decoder is started for each change in this. */
function requestFor({ codec, width, height, unstatedReordering }: SequenceFormat): VideoRequest {
  return { codec, width, height, unstatedReordering };
}

/** Stands where a video kernel would, but gives coded frames for the decoder port, from an entry point on. */
export class CodedVideo implements VideoDecoder<CodedPicture> {
  queuedBytes = 0;
  private readonly splitter: FrameSplitter;
  private readonly waiting: Waiting[] = [];
  private readonly counts = { frames: 0, damagedFrames: 0, undecodableFrames: 0, droppedFrames: 0 };
  /** That of the latest entry point. A damaged parameter set between two does not count. */
  private format: SequenceFormat | undefined;
  private meter = new FrameRateMeter();
  private request: VideoRequest | undefined;
  private oversize: Size | undefined;

  constructor(
    private readonly name: string,
    headers: Headers,
  ) {
    this.splitter = new FrameSplitter(headers, (frame) => this.add(frame));
  }

  get unsupported(): string {
    const { name, oversize } = this;
    if (!oversize) return ffmpegNeededFor(name);
    const [stated, largest] = [oversize, LARGEST_PICTURE].map(({ width, height }) => `${width}x${height}`);
    return `${name} of ${stated ?? ""} is not supported (only up to ${largest ?? ""})`;
  }

  /** Frames that come out of the port are counted there. */
  get counters(): VideoCounters {
    return { ...this.counts };
  }

  push(bytes: Uint8Array, time?: number, afterGap?: boolean): void {
    this.splitter.push(bytes, time, afterGap);
  }

  end(): void {
    this.splitter.end();
    this.format = undefined;
    this.meter = new FrameRateMeter();
  }

  next(lateBefore = -Infinity): CodedPicture | undefined {
    this.dropLateFrames(lateBefore);
    const [frame] = this.waiting;
    if (!frame) return undefined;
    const { header, bytes, time, damaged, fresh, meter } = frame;
    if (!header.format.frameRate && meter === this.meter && !meter.settled) return undefined;
    this.remove(1);
    const { entry, fields, format } = header;
    const request = (this.request = entry || !this.request ? requestFor(format) : this.request);
    const frameRate = meter.rate;
    const duration = ((fields / 2) * frameRate.denominator) / frameRate.numerator;
    return { request, name: this.name, bytes, entry, fresh, duration, header, time, frameRate, damaged };
  }

  private add(frame: SplitFrame): void {
    const { header } = frame;
    if (header) this.oversize = header.format.oversize;
    const refused = this.oversize !== undefined || this.queuedBytes > MOST_WAITING_BYTES;
    if (refused) this.format = undefined;
    if (!header || refused || (!this.format && !header.entry)) {
      this.counts.undecodableFrames++;
      return;
    }
    const fresh = !this.format;
    if (header.entry) {
      if (!isDeepStrictEqual(header.format, this.format)) this.meter = new FrameRateMeter();
      this.format = header.format;
    }
    this.meter.add(header, frame.time);
    this.waiting.push({ ...frame, header, fresh, meter: this.meter });
    this.queuedBytes += frame.bytes.length;
  }

  private dropLateFrames(lateBefore: number): void {
    const isLate = ({ time }: Waiting): boolean => time !== undefined && time < lateBefore;
    const [first] = this.waiting;
    if (first?.time === undefined || !isLate(first)) return;
    const from = first.time + (first.fresh ? 0 : LEAST_SKIP);
    const entry = this.waiting.findLast((frame) => frame.header.entry && isLate(frame) && (frame.time ?? 0) > from);
    if (entry) entry.fresh = true;
    const needed = entry ?? this.waiting.find((frame) => frame.fresh || !frame.header.disposable || !isLate(frame));
    const count = needed ? this.waiting.indexOf(needed) : this.waiting.length;
    this.counts.droppedFrames += count;
    this.remove(count);
  }

  private remove(count: number): void {
    for (const { bytes } of this.waiting.splice(0, count)) this.queuedBytes -= bytes.length;
  }
}
