// The OFDM frame of ARIB STD-B46 clauses 3.11.2 to 3.14: what each carrier holds. Carriers are counted from the lowest
// in frequency. The pilot above the top segment is not counted.

import { allocate } from "../common/memory";
import { AC1, AC2, BLOCK_PATTERNS, COHERENT_TMCC, DIFFERENTIAL_TMCC } from "./control-tables";
import { randomised } from "./randomiser";

export const SYMBOLS_PER_FRAME: i32 = 204;
export const MAX_SEGMENTS: i32 = 13;
export const MAX_SEGMENT_CARRIERS: i32 = 432;
export const MAX_CARRIERS: i32 = MAX_SEGMENTS * MAX_SEGMENT_CARRIERS;
/** Pilots, TMCC and AC have this amplitude where data has a mean power of 1. */
export const PILOT_AMPLITUDE: f32 = 4.0 / 3.0;
/** Scattered pilots move up by `PILOT_STEP` carriers in each symbol, and are back after `PILOT_PHASES`. */
export const PILOT_STEP: i32 = 3;
export const PILOT_PHASES: i32 = 4;
/** The place of segment 0 among 13. */
export const CENTRE_PLACE: i32 = 6;

const BLOCK_CARRIERS: i32 = 108;
const BLOCK_DATA_CARRIERS: i32 = 96;
const PILOT_SEQUENCE_PERIOD: i32 = 2047;

export const enum Role {
  /** Data, or in a coherent segment sometimes a scattered pilot. */
  Data,
  ContinualPilot,
  Tmcc,
  Ac1,
  Ac2,
}

/** The 13 segments of a wide signal, or a single one: the one-segment type, or the centre of a wide signal. */
export class Layout {
  mode: i32 = 1;
  segments: i32 = 1;
  /** Segment 0 is for partial reception, and stays out of the interleaving between segments. */
  partial: bool = false;
  /** A bit for each segment number. */
  differentialMask: u32 = 0;
  private readonly roles: usize = allocate(MAX_CARRIERS);

  configure(mode: i32, segments: i32, partial: bool, differentialMask: u32): void {
    this.mode = mode;
    this.segments = segments;
    this.partial = partial;
    this.differentialMask = differentialMask;
    memory.fill(this.roles, <u8>Role.Data, MAX_CARRIERS);
    const blocks = 1 << (mode - 1);
    for (let block = 0; block < segments * blocks; block++) {
      const column = (block + (segments === 1 ? CENTRE_PLACE * blocks : 0)) % BLOCK_PATTERNS;
      const roles = this.roles + block * BLOCK_CARRIERS;
      mark(roles, AC1, 2, column, Role.Ac1);
      if (this.isDifferential(block / blocks)) {
        store<u8>(roles, block % blocks ? Role.Ac2 : Role.ContinualPilot);
        mark(roles, AC2, 4, column, Role.Ac2);
        mark(roles, DIFFERENTIAL_TMCC, 5, column, Role.Tmcc);
      } else {
        mark(roles, COHERENT_TMCC, 1, column, Role.Tmcc);
      }
    }
  }

  get segmentCarriers(): i32 {
    return BLOCK_CARRIERS << (this.mode - 1);
  }

  get segmentDataCarriers(): i32 {
    return BLOCK_DATA_CARRIERS << (this.mode - 1);
  }

  get carriers(): i32 {
    return this.segments * this.segmentCarriers;
  }

  /** Places count segments in rising frequency, where their numbers run 11 9 7 5 3 1 0 2 4 6 8 10 12. */
  segmentAt(place: i32): i32 {
    const fromCentre = place - (this.segments >> 1);
    return fromCentre < 0 ? -2 * fromCentre - 1 : 2 * fromCentre;
  }

  placeOf(segment: i32): i32 {
    return (this.segments >> 1) + (segment & 1 ? -((segment + 1) >> 1) : segment >> 1);
  }

  isDifferential(place: i32): bool {
    return ((this.differentialMask >> this.segmentAt(place)) & 1) !== 0;
  }

  roleOf(carrier: i32): Role {
    return load<u8>(this.roles + carrier);
  }

  isScatteredPilot(carrier: i32, symbol: i32): bool {
    const due = carrier % (PILOT_STEP * PILOT_PHASES) === PILOT_STEP * (symbol % PILOT_PHASES);
    return due && !this.isDifferential(carrier / this.segmentCarriers);
  }

  /**
   * The whole of the frequency interleaving and framing, as a table for one of the four pilot phases. For each data cell
   * in the order of the layers (data segment 0 first), it writes the carrier that holds it, as u16.
   */
  mapCells(symbol: i32, table: usize): void {
    const cells = this.segmentDataCarriers;
    for (let first = 0; first < this.segments; first += this.groupSize(first)) {
      const count = this.groupSize(first);
      for (let member = 0; member < count; member++) {
        const segment = first + member;
        this.listDataCarriers(this.placeOf(segment), symbol);
        for (let rotated = 0; rotated < cells; rotated++) {
          const cell = first * cells + ((rotated + segment) % cells) * count + member;
          store<u16>(
            table + cell * sizeof<u16>(),
            load<u16>(DATA_CARRIERS + randomised(this.mode, rotated) * sizeof<u16>()),
          );
        }
      }
    }
  }

  /** How many segments, from number `first` on, are interleaved together. */
  private groupSize(first: i32): i32 {
    if (first === 0 && this.partial) return 1;
    const differential = this.isDifferential(this.placeOf(first));
    let end = first + 1;
    while (end < this.segments && this.isDifferential(this.placeOf(end)) === differential) end++;
    return end - first;
  }

  private listDataCarriers(place: i32, symbol: i32): void {
    let entry = DATA_CARRIERS;
    for (let carrier = place * this.segmentCarriers, end = carrier + this.segmentCarriers; carrier < end; carrier++) {
      if (this.roleOf(carrier) !== Role.Data || this.isScatteredPilot(carrier, symbol)) continue;
      store<u16>(entry, carrier);
      entry += sizeof<u16>();
    }
  }

  /**
   * Writes 1 or −1 as f32 for `count` carriers: the sign of a pilot there, and of the reference for TMCC and AC.
   * `place` is that of the lowest segment within a 6 MHz channel: 0 for a wide signal, 6 for its centre, and −1 to 12
   * for the one-segment type (table 3-14).
   */
  writePilotSigns(place: i32, signs: usize, count: i32): void {
    const skipped = (place * this.segmentCarriers + PILOT_SEQUENCE_PERIOD) % PILOT_SEQUENCE_PERIOD;
    let register: u32 = 0x7ff;
    for (let carrier = -skipped; carrier < count; carrier++) {
      if (carrier >= 0) store<f32>(signs + carrier * sizeof<f32>(), register & 1 ? -1 : 1);
      register = (register >> 1) | (((register ^ (register >> 2)) & 1) << 10);
    }
  }
}

const DATA_CARRIERS: usize = allocate(MAX_SEGMENT_CARRIERS * sizeof<u16>());

function mark(roles: usize, table: usize, rows: i32, column: i32, role: Role): void {
  for (let row = 0; row < rows; row++) store<u8>(roles + load<u8>(table + row * BLOCK_PATTERNS + column), role);
}
