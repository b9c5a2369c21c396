import type { VideoCounters, VideoDecoder } from "./decoder.ts";
import { type DecodedSamples, FrameStore } from "./mpeg2-frame-store.ts";
import { Structure } from "./mpeg2-headers.ts";
import { loadMpeg2Kernel } from "./mpeg2-kernel.ts";
import { type CodedFrame, FrameParser, type StreamItem } from "./mpeg2-parser.ts";
import { framePeriod, sameCodedSize } from "./mpeg2-sequence.ts";
import { UnitReader } from "./mpeg2-units.ts";
import type { Picture } from "./picture.ts";

/** How far to look for an I-picture to skip to: ten seconds at the highest frame rate. */
const MAX_LOOKAHEAD_FRAMES = 600;

/** How many frames `later` is shown after `earlier`, going by their ten-bit temporal references. */
function framesBetween(earlier: CodedFrame, later: CodedFrame): number {
  return ((later.first.header.temporalReference - earlier.first.header.temporalReference) << 22) >> 22;
}

/** Whether `item` is one of the B-pictures of `anchor`, and not of a later anchor that was lost. */
function isShownBefore(item: StreamItem, anchor: CodedFrame): boolean {
  if (item.kind !== "frame" || item.first.header.codingType !== "B") return false;
  if (item.group || !sameCodedSize(item.sequence, anchor.sequence)) return false;
  if (!item.afterLoss) return true;
  return item.time === undefined || anchor.time === undefined
    ? framesBetween(item, anchor) >= 0
    : item.time <= anchor.time;
}

/** Decodes MPEG-2 video (Main Profile, up to High Level) and MPEG-1 video. A plane's stride is its coded width. */
export class Mpeg2Decoder implements VideoDecoder {
  private readonly kernel = loadMpeg2Kernel();
  private readonly units = new UnitReader(this.kernel);
  private readonly parser = new FrameParser(this.kernel.MAX_CODED_BYTES.value);
  private readonly store = new FrameStore(this.kernel);
  private readonly counts = { frames: 0, damagedFrames: 0, undecodableFrames: 0, droppedFrames: 0 };

  /** The latest anchor, while B-pictures that are shown before it may still come. */
  private held: { frame: CodedFrame; samples: DecodedSamples } | undefined;
  /** The latest anchor began a closed group, so the B-pictures after it need no other. */
  private closedGroup = false;
  /** The latest anchor was reached by dropping the frames before it. */
  private skippedToAnchor = false;
  /** Whether the sequence has had B-pictures, which some that claim low delay do. */
  private reordered = false;
  /** When the next frame in display order is due, unless it says otherwise. */
  private nextTime: number | undefined;
  private lastShownTime = -Infinity;

  get counters(): VideoCounters {
    return { ...this.counts, undecodableFrames: this.counts.undecodableFrames + this.parser.undecodableFrames };
  }

  get queuedBytes(): number {
    const pictures = this.parser.items.flatMap((item) => (item.kind === "frame" ? [item.first, item.secondField] : []));
    const slices = pictures.flatMap((picture) => picture?.slices ?? []);
    return slices.reduce((sum, { length }) => sum + length, this.units.queuedBytes);
  }

  get unsupported(): string | undefined {
    return this.parser.unsupported;
  }

  push(bytes: Uint8Array, time?: number, afterGap = false): void {
    this.units.push(bytes, time, afterGap);
  }

  end(): void {
    this.units.end();
  }

  next(lateBefore = -Infinity): Picture | undefined {
    for (;;) {
      const item = this.peek(0);
      if (this.held && (item ? !isShownBefore(item, this.held.frame) : this.parser.anchorFollows)) {
        const { frame, samples } = this.held;
        this.held = undefined;
        return this.show(frame, samples, item?.kind === "end of sequence");
      }
      if (!item) return undefined;
      if (item.kind === "frame" && item.first.header.codingType !== "B" && this.skipLateFrames(item, lateBefore))
        continue;

      this.parser.items.shift();
      if (item.kind !== "frame") {
        this.reordered = false;
        if (item.kind === "end of stream") this.store.references = 0;
        continue;
      }
      this.store.useSequence(item.sequence);
      const picture = item.first.header.codingType === "B" ? this.takeBFrame(item, lateBefore) : this.takeAnchor(item);
      if (picture) return picture;
    }
  }

  /** Parses as far as the item `index` places ahead, if the bytes have come. */
  private peek(index: number): StreamItem | undefined {
    while (this.parser.items.length <= index) {
      const unit = this.units.next();
      if (!unit) break;
      this.parser.add(unit);
    }
    return this.parser.items[index];
  }

  private takeAnchor(frame: CodedFrame): Picture | undefined {
    const { group, first } = frame;
    // A stream that refreshes itself slice by slice has no I-pictures, and is entered at a sequence header.
    const isEntry = first.header.codingType === "I" || (frame.startsSequence && !group);
    if (this.store.references === 0 && !isEntry) {
      this.passOver(frame, "undecodableFrames");
      return undefined;
    }
    if (this.store.references > 0) this.skippedToAnchor = false;
    const samples = this.store.decode(frame);
    this.closedGroup = group?.closedGop ?? false;
    if (group?.brokenLink) this.store.references = 1;
    if (frame.sequence.lowDelay && !this.reordered) return this.show(frame, samples);
    this.held = { frame, samples };
    return undefined;
  }

  private takeBFrame(frame: CodedFrame, lateBefore: number): Picture | undefined {
    this.reordered = true;
    if (this.store.references < (this.closedGroup ? 1 : 2)) {
      this.passOver(frame, this.skippedToAnchor ? "droppedFrames" : "undecodableFrames");
    } else if (this.isLate(frame.time ?? this.nextTime, lateBefore)) {
      this.passOver(frame, "droppedFrames");
    } else {
      frame.time ??= this.nextTime ?? this.timeBeforeHeld(frame);
      // With nothing held, the backward reference was lost, and the latest anchor has to stand for both.
      return this.show(frame, this.store.decode(frame, !this.held));
    }
    return undefined;
  }

  /** The time of a B-picture that is shown before the first picture to have one. */
  private timeBeforeHeld(frame: CodedFrame): number | undefined {
    const anchor = this.held?.frame;
    if (anchor?.time === undefined) return undefined;
    return anchor.time - framesBetween(frame, anchor) * framePeriod(frame.sequence);
  }

  /** After a jump backwards nothing is late until the caller has seen the new time. */
  private isLate(time: number | undefined, lateBefore: number): boolean {
    return time !== undefined && time < lateBefore && time >= this.lastShownTime;
  }

  /** Drops all frames before the last queued I-picture that is itself late, if `anchor`, the first of them, is late. */
  private skipLateFrames(anchor: CodedFrame, lateBefore: number): boolean {
    const start = anchor.time ?? this.nextTime;
    if (start === undefined || !this.isLate(start, lateBefore)) return false;
    let skipCount = 0;
    let elapsed = anchor.duration;
    for (let index = 1; index < MAX_LOOKAHEAD_FRAMES; index++) {
      const item = this.peek(index);
      if (!item) break;
      if (item.kind !== "frame") continue;
      const { codingType, temporalReference } = item.first.header;
      if (codingType === "I") {
        const leadingFrames = item.group ? temporalReference : 0;
        const time = item.time ?? start + elapsed + leadingFrames * framePeriod(item.sequence);
        if (time > lateBefore || time < start) break;
        skipCount = index;
      }
      elapsed += item.duration;
    }
    if (skipCount === 0) return false;

    // Times follow on in display order, in which each anchor comes after the B-pictures that follow it here.
    let waiting: CodedFrame | undefined;
    for (const item of this.parser.items.splice(0, skipCount)) {
      if (item.kind !== "frame") continue;
      const due = item.first.header.codingType === "B" ? item : waiting;
      if (due !== item) waiting = item;
      if (due) this.passOver(due, "droppedFrames");
    }
    if (waiting) this.passOver(waiting, "droppedFrames");
    this.store.references = 0;
    this.skippedToAnchor = true;
    return true;
  }

  /** Gives a frame its place on the time line, and returns its time. */
  private advanceTime(frame: CodedFrame): number | undefined {
    const time = frame.time ?? this.nextTime;
    if (time !== undefined) this.nextTime = time + frame.duration;
    return time;
  }

  private passOver(frame: CodedFrame, reason: "undecodableFrames" | "droppedFrames"): void {
    this.counts[reason]++;
    this.advanceTime(frame);
  }

  private show(frame: CodedFrame, samples: DecodedSamples, endsSequence = false): Picture {
    const { header, coding } = frame.first;
    const isFramePicture = coding.structure === Structure.frame;
    const time = this.advanceTime(frame);
    this.lastShownTime = time ?? -Infinity;
    this.counts.frames++;
    if (samples.damaged) this.counts.damagedFrames++;
    return {
      ...frame.sequence.info,
      ...samples,
      time,
      duration: frame.duration,
      panOffsets: frame.panOffsets,
      codingType: header.codingType,
      startsSequence: frame.startsSequence,
      still: endsSequence && frame.startsSequence && header.temporalReference === 0,
      progressiveFrame: coding.progressiveFrame,
      topFieldFirst: isFramePicture ? coding.topFieldFirst : coding.structure === Structure.topField,
      repeatFirstField: isFramePicture && coding.repeatFirstField,
      userData: frame.userData,
    };
  }
}
