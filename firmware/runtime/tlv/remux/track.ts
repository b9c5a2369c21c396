// The MFUs of an asset as PES packets. In ARIB STD-B60, an MFU of HEVC is a NAL unit after its length, and one of
// MPEG-4 audio is an AudioMuxElement. Nothing numbers the access units of an MPU, so they are counted.
import { LATM_FRAMING } from "../../audio/aac-latm.ts";
import { pesHeader, type PesTimes } from "../../mux/packets.ts";
import type { Mfu } from "../demultiplexer.ts";
import { MpuTimes } from "./mpu-times.ts";
import { toTicks, type PacketWriter } from "./packet-writer.ts";
import type { SenderClock } from "./sender-clock.ts";

export type TrackCodec = "hevc" | "aac-latm";

const StreamId = { audio: 0xc0, video: 0xe0 } as const;
const LOAS_SYNC = 0x56e0;
const MOST_LOAS_BYTES = 0x1fff;
const START_CODE = Uint8Array.of(0, 0, 0, 1);
const NAL_LENGTH_BYTES = 4;
const NAL_HEADER_BYTES = 2;
const Nal = { firstRandomAccess: 16, lastRandomAccess: 23, lastSlice: 31, delimiter: 35, prefixSei: 39 } as const;
const FIRST_SLICE_FLAG = 0x80;
const MOST_PREFIX = { units: 256, bytes: 256 * 1024 };

/** Undefined if their lengths do not add up. */
function nalUnitsOf(bytes: Uint8Array): Uint8Array[] | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const units: Uint8Array[] = [];
  let at = 0;
  while (at + NAL_LENGTH_BYTES <= bytes.length) {
    const start = at + NAL_LENGTH_BYTES;
    at = start + view.getUint32(at);
    if (at < start + NAL_HEADER_BYTES) return undefined;
    units.push(bytes.subarray(start, at));
  }
  return at === bytes.length ? units : undefined;
}

/** One stream of picture or sound. */
export class Track {
  readonly times = new MpuTimes();
  /** Its service is under access control, so what cannot be read is taken to be scrambled. */
  guarded = false;
  private mpuSequenceNumber: number | undefined;
  /** That of the next access unit in its MPU. After a loss it is not known, until the next MPU. */
  private index: number | undefined;
  /** No access unit of this MPU has been seen yet. */
  private fresh = true;
  private lost = false;
  private started = false;
  /** The NAL units that wait for the slice which they precede. */
  private prefix: Uint8Array[] = [];
  private prefixBytes = 0;

  constructor(
    readonly codec: TrackCodec,
    readonly pid: number,
    private readonly writer: PacketWriter,
    private readonly clock: SenderClock,
  ) {}

  push({ bytes, mpuSequenceNumber, randomAccess, afterGap }: Mfu): void {
    const unbroken = !afterGap && this.mpuSequenceNumber !== undefined;
    if (afterGap) this.noteLoss();
    if (mpuSequenceNumber !== this.mpuSequenceNumber) {
      this.mpuSequenceNumber = mpuSequenceNumber;
      this.index = unbroken || randomAccess ? 0 : undefined;
      this.fresh = true;
    }
    if (this.codec === "hevc") this.pushVideo(bytes);
    else this.pushSound(bytes);
  }

  pushScrambled(length: number): void {
    this.writer.writeFiller(this.pid, length, true);
  }

  private pushSound(frame: Uint8Array): void {
    if (frame.length === 0 || frame.length > MOST_LOAS_BYTES) return this.noteLoss();
    const hasSync = LATM_FRAMING.frameLength(frame, 0) === frame.length;
    const sync = Uint8Array.from(hasSync ? [] : [LOAS_SYNC >> 8, LOAS_SYNC | (frame.length >> 8), frame.length]);
    this.write([pesHeader(StreamId.audio, this.nextTimes(), sync.length + frame.length), sync, frame], true);
  }

  private pushVideo(bytes: Uint8Array): void {
    const units = nalUnitsOf(bytes);
    if (!units && this.guarded) this.pushScrambled(bytes.length);
    if (!units) this.noteLoss();
    for (const unit of units ?? []) this.pushNalUnit(unit);
  }

  private pushNalUnit(unit: Uint8Array): void {
    const type = ((unit[0] ?? 0) >> 1) & 0x3f;
    const isSlice = type <= Nal.lastSlice;
    const precedes = !isSlice && (type <= Nal.delimiter || type === Nal.prefixSei || this.prefix.length > 0);
    if (precedes && this.prefix.length < MOST_PREFIX.units && this.prefixBytes + unit.length <= MOST_PREFIX.bytes) {
      this.prefix.push(new Uint8Array(unit));
      this.prefixBytes += unit.length;
      return;
    }
    const parts = [...this.prefix, unit].flatMap((part) => [START_CODE, part]);
    this.prefix = [];
    this.prefixBytes = 0;
    const startsPicture = isSlice && ((unit[NAL_HEADER_BYTES] ?? 0) & FIRST_SLICE_FLAG) !== 0;
    if (!startsPicture) return this.write(parts, false);
    // An MPU starts with a random access picture, even if the packets before that were lost.
    if (this.fresh && type >= Nal.firstRandomAccess && type <= Nal.lastRandomAccess) this.index = 0;
    this.write([pesHeader(StreamId.video, this.nextTimes(), 0), ...parts], true);
  }

  private nextTimes(): PesTimes | undefined {
    const { mpuSequenceNumber, clock } = this;
    this.fresh = false;
    if (mpuSequenceNumber === undefined || this.index === undefined) return undefined;
    const times = this.times.of(mpuSequenceNumber, this.index++);
    if (!times) return undefined;
    const placed = { pts: clock.place(times.pts), dts: clock.place(times.dts) };
    clock.followDecoding(placed.dts);
    return { pts90k: toTicks(placed.pts), dts90k: toTicks(placed.dts) };
  }

  private noteLoss(): void {
    this.index = undefined;
    this.lost = true;
  }

  private write(parts: readonly Uint8Array[], start: boolean): void {
    if (!start && !this.started) return;
    if (this.lost && this.started) this.writer.markLoss(this.pid);
    this.lost = false;
    this.started = true;
    this.writer.writePes(this.pid, Buffer.concat(parts), start);
  }
}
