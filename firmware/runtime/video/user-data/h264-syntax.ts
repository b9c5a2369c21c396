// The order and duration of H.264 pictures: ITU-T H.264 clauses 7.3.2, 7.3.3, 8.2.1 and E.1.
import { NalReader, readFrameDuration, registeredUserData, skipPictureDescription, unwrapCount } from "./nal.ts";
import { SLICE_HEAD_BYTES, UNKNOWN_PLACING, type Placing, type Syntax, type SyntaxListener } from "./syntax.ts";

const Nal = { slice: 1, idrSlice: 5, sei: 6, sps: 7, pps: 8, delimiter: 9, endOfSequence: 10 } as const;
const TYPE_BITS = 0x1f;
const PROFILES_WITH_CHROMA_FORMAT = [44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244];
const CHROMA_444 = 3;
const SPS_COUNT = 32;
const PPS_COUNT = 256;
const MOST_COUNTER_BITS = 16;
const MOST_REORDERING = 16;

type OrderCoding =
  | { readonly type: "sent"; readonly bits: number }
  | { readonly type: "cycle"; readonly deltas: boolean; readonly nonReference: number; readonly offsets: number[] }
  | { readonly type: "as coded" };

interface Sps {
  readonly separatePlanes: boolean;
  readonly frameNumberBits: number;
  readonly order: OrderCoding;
  readonly framesOnly: boolean;
  readonly duration: number | undefined;
  readonly reordering: number;
}

function skipScalingList(body: NalReader, size: number): void {
  for (let index = 0, scale = 8; index < size && scale !== 0; index++) scale = (scale + body.signed()) & 0xff;
}

/** Returns separate_colour_plane_flag. */
function readChromaFormat(body: NalReader): boolean {
  const full = body.unsigned() === CHROMA_444;
  const separatePlanes = full && body.flag();
  if (body.skipCodes(2).skip(1).flag()) {
    body.repeat(full ? 12 : 8, (list) => body.flag() && skipScalingList(body, list < 6 ? 16 : 64));
  }
  return separatePlanes;
}

function readOrderCoding(body: NalReader): OrderCoding {
  const type = body.unsigned();
  if (type === 0) return { type: "sent", bits: Math.min(body.unsigned() + 4, MOST_COUNTER_BITS) };
  if (type !== 1) return { type: "as coded" };
  const offsets: number[] = [];
  const [deltas, nonReference] = [!body.flag(), body.signed()];
  body.repeat(body.skipCodes(1).unsigned(), () => offsets.push(body.signed()));
  return { type: "cycle", deltas, nonReference, offsets };
}

/** Returns whether there were any. */
function skipHrdParameters(vui: NalReader): boolean {
  if (!vui.flag()) return false;
  const count = vui.unsigned() + 1;
  vui.skip(8).repeat(count, () => vui.skipCodes(2).skip(1));
  vui.skip(20);
  return true;
}

function readVui(vui: NalReader): { duration?: number; reordering?: number } {
  skipPictureDescription(vui);
  const timed = vui.flag();
  const duration = timed ? readFrameDuration(vui, 2) : undefined;
  if (timed) vui.skip(1);
  if ([skipHrdParameters(vui), skipHrdParameters(vui)].includes(true)) vui.skip(1);
  const reordering = vui.skip(1).flag() ? vui.skip(1).skipCodes(4).unsigned() : undefined;
  return { duration, reordering: vui.overrun ? undefined : reordering };
}

export class H264Syntax implements Syntax {
  private readonly sequences = new Map<number, Sps>();
  private readonly sequenceOfPps = new Map<number, number>();
  /** The order count of the last reference picture, or the frame number without its wrap. */
  private previous = 0;

  constructor(private readonly listener: SyntaxListener) {}

  wanted(firstByte: number): number {
    const type = firstByte & TYPE_BITS;
    if (type === Nal.sei || type === Nal.sps) return Infinity;
    return type >= Nal.delimiter ? 1 : SLICE_HEAD_BYTES;
  }

  read(head: Uint8Array): void {
    const body = new NalReader(head);
    const [forbidden, reference, type] = [body.flag(), body.bits(2) !== 0, body.bits(5)];
    if (forbidden) return;
    if (type >= Nal.sei && type <= Nal.delimiter) this.listener.accessUnit();
    if (type === Nal.sei) for (const data of registeredUserData(body)) this.listener.userData(data);
    else if (type === Nal.sps) this.readSps(body);
    else if (type === Nal.pps) this.sequenceOfPps.set(body.unsigned() % PPS_COUNT, body.unsigned());
    else if (type === Nal.endOfSequence) this.listener.endOfSequence();
    else if ((type === Nal.slice || type === Nal.idrSlice) && body.unsigned() === 0) {
      this.listener.accessUnit();
      this.listener.picture(this.place(body, type === Nal.idrSlice, reference));
    }
  }

  private readSps(body: NalReader): void {
    const profile = body.bits(8);
    const id = body.skip(16).unsigned();
    const separatePlanes = PROFILES_WITH_CHROMA_FORMAT.includes(profile) && readChromaFormat(body);
    const frameNumberBits = Math.min(body.unsigned() + 4, MOST_COUNTER_BITS);
    const order = readOrderCoding(body);
    const references = body.unsigned();
    const framesOnly = body.skip(1).skipCodes(2).flag();
    if (body.skip(framesOnly ? 1 : 2).flag()) body.skipCodes(4);
    if (body.overrun || id >= SPS_COUNT) return;
    const vui = body.flag() ? readVui(body) : {};
    const likely = order.type === "as coded" ? 0 : Math.max(references, UNKNOWN_PLACING.reordering);
    const reordering = Math.min(vui.reordering ?? likely, MOST_REORDERING);
    this.sequences.set(id, { separatePlanes, frameNumberBits, order, framesOnly, duration: vui.duration, reordering });
  }

  private place(slice: NalReader, idr: boolean, reference: boolean): Placing {
    const sps = this.sequences.get(this.sequenceOfPps.get(slice.skipCodes(1).unsigned()) ?? -1);
    if (!sps) return UNKNOWN_PLACING;
    const frameNumber = slice.skip(sps.separatePlanes ? 2 : 0).bits(sps.frameNumberBits);
    const field = !sps.framesOnly && slice.flag() ? (slice.flag() ? "bottom" : "top") : undefined;
    if (idr) {
      slice.skipCodes(1);
      this.previous = 0;
    }
    const order = this.countOrder(slice, sps, frameNumber, reference);
    return { order, restarts: idr, reordering: sps.reordering, duration: sps.duration, field };
  }

  private countOrder(
    slice: NalReader,
    { order, frameNumberBits }: Sps,
    frameNumber: number,
    reference: boolean,
  ): number {
    if (order.type === "sent") {
      const count = unwrapCount(slice.bits(order.bits), order.bits, this.previous);
      if (reference) this.previous = count;
      return count;
    }
    this.previous = unwrapCount(frameNumber, frameNumberBits, this.previous);
    if (order.type === "as coded") return this.previous;
    const { offsets } = order;
    const frames = Math.max(0, this.previous - (reference ? 0 : 1));
    const timesUsed = (index: number): number => Math.ceil((frames - index) / offsets.length);
    const expected = offsets.reduce((sum, offset, index) => sum + offset * timesUsed(index), 0);
    return expected + (reference ? 0 : order.nonReference) + (order.deltas ? slice.signed() : 0);
  }
}
