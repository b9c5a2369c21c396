// Where the pictures of an H.264 stream start, and what they are: ITU-T H.264 clauses 7.3.3, 7.4.1.2 and D.1.3.
import { BitReader } from "../../../signalling/bit-reader.ts";
import { NalReader } from "../../video/user-data/nal.ts";
import { SLICE_HEAD_BYTES } from "../../video/user-data/syntax.ts";
import { parseH264Sps, type H264Sps } from "./h264-sps.ts";
import type { Display, Headers, UnitRole } from "./headers.ts";
import { SeiNotes } from "./sei-notes.ts";
import { MOST_HEADER_BYTES, PICTURE_STRUCTURES, WHOLE_FRAME } from "./vui.ts";

const Nal = { slice: 1, idrSlice: 5, sei: 6, sps: 7, pps: 8, delimiter: 9, endOfSequence: 10 } as const;
const FORBIDDEN_BIT = 0x80;
const REFERENCE_BITS = 0x60;
const TYPE_BITS = 0x1f;
const SLICE_TYPES = 5;
const INTRA_SLICE = 2;
const MOST_PICTURE_SETS = 256;

function displayOf({ structureOffset }: H264Sps, timing: Uint8Array | undefined): Display {
  if (!timing || structureOffset === undefined) return WHOLE_FRAME;
  return PICTURE_STRUCTURES[new BitReader(timing).skip(structureOffset).bits(4)] ?? WHOLE_FRAME;
}

export class H264Headers implements Headers {
  private readonly sequences = new Map<number, { readonly unit: Uint8Array; readonly sps: H264Sps }>();
  private readonly pictureSets = new Map<number, { readonly unit: Uint8Array; readonly spsId: number }>();
  private notes = new SeiNotes();
  /** What all slices of the open picture have in common, by which a new one is known even if its first is lost. */
  private identity: string | undefined;

  get parameterSets(): Uint8Array[] {
    return [...this.sequences.values(), ...this.pictureSets.values()].map(({ unit }) => unit);
  }

  read(unit: Uint8Array): UnitRole {
    const [first = FORBIDDEN_BIT] = unit;
    if (first & FORBIDDEN_BIT) return "useless";
    const type = first & TYPE_BITS;
    const body = (bytes: number): NalReader => new NalReader(unit.subarray(1, bytes));
    switch (type) {
      case Nal.slice:
      case Nal.idrSlice:
        return this.readSlice(body(SLICE_HEAD_BYTES), type === Nal.idrSlice, (first & REFERENCE_BITS) === 0);
      case Nal.sei:
        this.notes.read(unit.subarray(1));
        return "prefix";
      case Nal.sps: {
        const sps = parseH264Sps(body(MOST_HEADER_BYTES));
        if (sps && unit.length <= MOST_HEADER_BYTES) this.sequences.set(sps.id, { unit, sps });
        return sps ? "prefix" : "useless";
      }
      case Nal.pps: {
        const pps = body(SLICE_HEAD_BYTES);
        const [id, spsId] = [pps.unsigned(), pps.unsigned()];
        if (id < MOST_PICTURE_SETS && unit.length <= MOST_HEADER_BYTES) this.pictureSets.set(id, { unit, spsId });
        return "prefix";
      }
      case Nal.delimiter:
        this.identity = undefined;
        return "delimiter";
      default:
        return type === Nal.endOfSequence ? "body" : "useless";
    }
  }

  private readSlice(slice: NalReader, idr: boolean, disposable: boolean): UnitRole {
    const [firstMacroblock, sliceType, ppsId] = [slice.unsigned(), slice.unsigned(), slice.unsigned()];
    const sps = this.sequences.get(this.pictureSets.get(ppsId)?.spsId ?? -1)?.sps;
    const { timing, recoveryPoint, userData } = this.notes;
    this.notes = new SeiNotes();
    if (!sps) return firstMacroblock === 0 ? { header: undefined } : "useless";

    const frameNumber = slice.skip(sps.separatePlanes ? 2 : 0).bits(sps.frameNumberBits);
    const field = !sps.format.progressive && slice.flag() ? (slice.flag() ? "bottom" : "top") : undefined;
    const identity = [frameNumber, field, idr && slice.unsigned(), slice.bits(sps.orderBits), disposable].join();
    if (firstMacroblock > 0 && identity === this.identity) return "body";
    this.identity = identity;
    return {
      header: {
        ...(field ? { fields: 2, firstField: field, interlaced: true } : displayOf(sps, timing)),
        format: sps.format,
        entry: idr || recoveryPoint || (sliceType % SLICE_TYPES === INTRA_SLICE && !disposable),
        disposable,
        pair: field && frameNumber,
        userData,
      },
    };
  }
}
