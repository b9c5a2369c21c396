// The order and duration of HEVC pictures: ITU-T H.265 clauses 7.3.2, 7.3.6, 8.3.1 and E.2.
import { NalReader, readFrameDuration, registeredUserData, skipPictureDescription, unwrapCount } from "./nal.ts";
import { SLICE_HEAD_BYTES, UNKNOWN_PLACING, type Placing, type Syntax, type SyntaxListener } from "./syntax.ts";

const Nal = {
  firstLeading: 6,
  firstRandomAccess: 16,
  idrWithLeading: 19,
  idr: 20,
  cleanRandomAccess: 21,
  vps: 32,
  sps: 33,
  pps: 34,
  delimiter: 35,
  endOfSequence: 36,
  prefixSei: 39,
} as const;
const PROFILE_BITS = 88;
const LEVEL_BITS = 8;
const CHROMA_444 = 3;
const SPS_COUNT = 16;
const PPS_COUNT = 64;
const MOST_COUNTER_BITS = 16;
const MOST_REORDERING = 16;

interface Sps {
  readonly separatePlanes: boolean;
  readonly orderBits: number;
  readonly reordering: number;
  readonly duration: number | undefined;
}

interface Pps {
  readonly spsId: number;
  readonly outputFlag: boolean;
  readonly extraBits: number;
}

function skipProfileTierLevel(body: NalReader, subLayers: number): void {
  body.skip(PROFILE_BITS + LEVEL_BITS);
  if (subLayers === 0) return;
  let bits = 2 * (8 - subLayers);
  body.repeat(subLayers, () => (bits += (body.flag() ? PROFILE_BITS : 0) + (body.flag() ? LEVEL_BITS : 0)));
  body.skip(bits);
}

function skipScalingLists(body: NalReader): void {
  for (const [lists, codes] of [
    [6, 16],
    [6, 64],
    [6, 65],
    [2, 65],
  ] as const) {
    body.repeat(lists, () => body.skipCodes(body.flag() ? codes : 1));
  }
}

function skipShortTermSets(body: NalReader): void {
  let pictures = 0;
  body.repeat(body.unsigned(), (index) => {
    if (index > 0 && body.flag()) {
      const candidates = pictures + 1;
      pictures = 0;
      body.skip(1).skipCodes(1);
      body.repeat(candidates, () => (body.flag() || body.flag()) && pictures++);
    } else {
      pictures = body.unsigned() + body.unsigned();
      body.repeat(pictures, () => body.skipCodes(1).skip(1));
    }
  });
}

/** Reads from the coding block sizes as far as the VUI's timing. */
function readDuration(body: NalReader, orderBits: number): number | undefined {
  const scaled = body.skipCodes(6).flag();
  if (scaled && body.flag()) skipScalingLists(body);
  if (body.skip(2).flag()) body.skip(8).skipCodes(2).skip(1);
  skipShortTermSets(body);
  if (body.flag()) body.repeat(body.unsigned(), () => body.skip(orderBits + 1));
  if (!body.skip(2).flag()) return undefined;
  skipPictureDescription(body);
  if (body.skip(3).flag()) body.skipCodes(4);
  return body.flag() ? readFrameDuration(body, 1) : undefined;
}

export class HevcSyntax implements Syntax {
  private readonly sequences = new Map<number, Sps>();
  private readonly pictureSets = new Map<number, Pps>();
  private previous = 0;

  constructor(private readonly listener: SyntaxListener) {}

  wanted(firstByte: number): number {
    const type = firstByte >> 1;
    if (type === Nal.prefixSei || type === Nal.sps) return Infinity;
    return type >= Nal.delimiter ? 2 : SLICE_HEAD_BYTES;
  }

  read(head: Uint8Array): void {
    const body = new NalReader(head);
    const [forbidden, type, layer, temporalId] = [body.flag(), body.bits(6), body.bits(6), body.bits(3) - 1];
    if (forbidden || layer !== 0) return;
    if ((type >= Nal.vps && type <= Nal.delimiter) || type === Nal.prefixSei) this.listener.accessUnit();
    if (type === Nal.prefixSei) for (const data of registeredUserData(body)) this.listener.userData(data);
    else if (type === Nal.sps) this.readSps(body);
    else if (type === Nal.pps) this.readPps(body);
    else if (type === Nal.endOfSequence) this.listener.endOfSequence();
    else if (type <= Nal.cleanRandomAccess && body.flag()) {
      this.listener.accessUnit();
      this.listener.picture(this.place(body, type, temporalId));
    }
  }

  private readSps(body: NalReader): void {
    const subLayers = body.skip(4).bits(3);
    skipProfileTierLevel(body.skip(1), subLayers);
    const id = body.unsigned();
    const separatePlanes = body.unsigned() === CHROMA_444 && body.flag();
    if (body.skipCodes(2).flag()) body.skipCodes(4);
    const orderBits = Math.min(body.skipCodes(2).unsigned() + 4, MOST_COUNTER_BITS);
    if (body.flag()) body.skipCodes(3 * subLayers);
    const reordering = Math.min(body.skipCodes(1).unsigned(), MOST_REORDERING);
    if (body.skipCodes(1).overrun || id >= SPS_COUNT) return;
    this.sequences.set(id, { separatePlanes, orderBits, reordering, duration: readDuration(body, orderBits) });
  }

  private readPps(body: NalReader): void {
    const id = body.unsigned() % PPS_COUNT;
    this.pictureSets.set(id, { spsId: body.unsigned(), outputFlag: body.skip(1).flag(), extraBits: body.bits(3) });
  }

  private place(slice: NalReader, type: number, temporalId: number): Placing {
    const randomAccess = type >= Nal.firstRandomAccess;
    const pps = this.pictureSets.get(slice.skip(randomAccess ? 1 : 0).unsigned());
    const sps = pps && this.sequences.get(pps.spsId);
    if (!sps) return UNKNOWN_PLACING;
    slice.skip(pps.extraBits).skipCodes(1);
    slice.skip((pps.outputFlag ? 1 : 0) + (sps.separatePlanes ? 2 : 0));
    const idr = type === Nal.idr || type === Nal.idrWithLeading;
    const order = idr ? 0 : unwrapCount(slice.bits(sps.orderBits), sps.orderBits, this.previous);
    const trailingReference = type < Nal.firstLeading && type % 2 === 1;
    if (temporalId === 0 && (randomAccess || trailingReference)) this.previous = order;
    return { order, restarts: randomAccess, reordering: sps.reordering, duration: sps.duration, field: undefined };
  }
}
