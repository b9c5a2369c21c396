// Where the pictures of an HEVC stream start, and what they are: ITU-T H.265 clauses 7.3.6.1, 7.4.2 and D.2.3.
import { BitReader } from "../../../signalling/bit-reader.ts";
import { NalReader } from "../../video/user-data/nal.ts";
import { SLICE_HEAD_BYTES } from "../../video/user-data/syntax.ts";
import type { Display, Headers, UnitRole } from "./headers.ts";
import { parseHevcSps, type HevcSps } from "./hevc-sps.ts";
import { SeiNotes } from "./sei-notes.ts";
import { MOST_HEADER_BYTES, PICTURE_STRUCTURES, WHOLE_FRAME } from "./vui.ts";

const Nal = {
  firstRandomAccess: 16,
  lastRandomAccess: 21,
  vps: 32,
  sps: 33,
  pps: 34,
  delimiter: 35,
  endOfSequence: 36,
  prefixSei: 39,
} as const;
const NAL_HEADER_BYTES = 2;
const MOST_PICTURE_SETS = 64;
const INTERLACED_SOURCE = 0;

function displayOf({ hasStructure }: HevcSps, timing: Uint8Array | undefined): Display {
  if (!timing || !hasStructure) return { ...WHOLE_FRAME, interlaced: false };
  const message = new BitReader(timing);
  const display = PICTURE_STRUCTURES[message.bits(4)] ?? WHOLE_FRAME;
  return { interlaced: display.firstField !== undefined && message.bits(2) === INTERLACED_SOURCE, ...display };
}

export class HevcHeaders implements Headers {
  private readonly videoSets = new Map<number, { readonly unit: Uint8Array }>();
  private readonly sequences = new Map<number, { readonly unit: Uint8Array; readonly sps: HevcSps }>();
  private readonly pictureSets = new Map<number, { readonly unit: Uint8Array; readonly spsId: number }>();
  private notes = new SeiNotes();

  get parameterSets(): Uint8Array[] {
    const sets = [...this.videoSets.values(), ...this.sequences.values(), ...this.pictureSets.values()];
    return sets.map(({ unit }) => unit);
  }

  read(unit: Uint8Array): UnitRole {
    const header = new BitReader(unit);
    const [forbidden, type, layer, temporalId] = [header.flag(), header.bits(6), header.bits(6), header.bits(3) - 1];
    if (forbidden || layer > 0 || temporalId < 0) return "useless";
    const body = (bytes: number): NalReader => new NalReader(unit.subarray(NAL_HEADER_BYTES, bytes));
    if (type <= Nal.lastRandomAccess) return this.readSlice(body(SLICE_HEAD_BYTES), type, temporalId);
    if (type === Nal.delimiter) return "delimiter";
    if (type === Nal.endOfSequence) return "body";
    if (type === Nal.prefixSei) {
      this.notes.read(unit.subarray(NAL_HEADER_BYTES));
      return "prefix";
    }
    if (type < Nal.vps || type > Nal.pps || unit.length > MOST_HEADER_BYTES) return "useless";
    return this.keep(type, unit, body(MOST_HEADER_BYTES)) ? "prefix" : "useless";
  }

  /** Returns false if the parameter set is damaged. */
  private keep(type: number, unit: Uint8Array, body: NalReader): boolean {
    if (type === Nal.sps) {
      const sps = parseHevcSps(body);
      if (!sps) return false;
      this.sequences.set(sps.id, { unit, sps });
    } else if (type === Nal.pps) {
      const id = body.unsigned();
      if (id >= MOST_PICTURE_SETS) return false;
      this.pictureSets.set(id, { unit, spsId: body.unsigned() });
    } else {
      this.videoSets.set(body.bits(4), { unit });
    }
    return true;
  }

  private readSlice(slice: NalReader, type: number, temporalId: number): UnitRole {
    const { timing, recoveryPoint, userData } = this.notes;
    this.notes = new SeiNotes();
    if (!slice.flag()) return "body";
    const randomAccess = type >= Nal.firstRandomAccess;
    const ppsId = slice.skip(randomAccess ? 1 : 0).unsigned();
    const sps = this.sequences.get(this.pictureSets.get(ppsId)?.spsId ?? -1)?.sps;
    if (!sps) return { header: undefined };
    const { format, highestTemporalId } = sps;
    // Even types are of no use to their own sub-layer. A field is kept for its partner's sake.
    const disposable = !randomAccess && type % 2 === 0 && temporalId === highestTemporalId && !format.separateFields;
    const entry = randomAccess || recoveryPoint;
    return { header: { ...displayOf(sps, timing), format, entry, disposable, pair: undefined, userData } };
  }
}
