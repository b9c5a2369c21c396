// The OFDM frame of one 13-segment or one-segment signal: ARIB STD-B46 clauses 3.11.2 to 3.14.
import { allocate } from "../../common/memory";
import { Layout, PILOT_AMPLITUDE, PILOT_PHASES, PILOT_STEP, Role } from "../layout";

/** What a carrier that never holds data sends. Each is the number of a bit in the `signs` given to `writePilots`. */
const enum Stream {
  CoherentTmcc,
  DifferentialTmcc,
  CentreAc,
  OtherAc,
  Continual,
}

export class Framer {
  readonly layout: Layout = new Layout();
  /** A table from `Layout.mapCells` for each pilot phase. */
  private readonly cellTables: usize;
  private readonly tableBytes: i32;
  /** The sign of a pilot on each carrier, and on the one above, as f32. */
  private readonly references: usize;
  /** A carrier and its `Stream`, as two u16, for each carrier that never holds data. */
  private readonly controls: usize;
  private controlCount: i32 = 0;

  /** `place` is as for `Layout.writePilotSigns`. */
  constructor(mode: i32, segments: i32, place: i32) {
    const layout = this.layout;
    layout.configure(mode, segments, false, 0);
    const tableBytes = segments * layout.segmentDataCarriers * sizeof<u16>();
    this.tableBytes = tableBytes;
    this.cellTables = allocate(PILOT_PHASES * tableBytes);
    this.references = allocate((layout.carriers + 1) * sizeof<f32>());
    this.controls = allocate(layout.carriers * sizeof<u32>());
    layout.writePilotSigns(place, this.references, layout.carriers + 1);
  }

  arrange(partial: bool, differentialMask: u32): void {
    const layout = this.layout;
    layout.configure(layout.mode, layout.segments, partial, differentialMask);
    for (let phase = 0; phase < PILOT_PHASES; phase++) layout.mapCells(phase, this.carriersOf(phase, 0));
    this.controlCount = 0;
    for (let carrier = 0; carrier < layout.carriers; carrier++) {
      if (layout.roleOf(carrier) === Role.Data) continue;
      store<u32>(this.controls + this.controlCount++ * sizeof<u32>(), carrier | (this.streamOf(carrier) << 16));
    }
  }

  /** The list of the carriers that hold the data cells of a symbol, from a data segment on. */
  carriersOf(symbol: i32, segment: i32): usize {
    const skipped = segment * this.layout.segmentDataCarriers * sizeof<u16>();
    return this.cellTables + (symbol % PILOT_PHASES) * this.tableBytes + skipped;
  }

  referenceAt(carrier: i32): f32 {
    return load<f32>(this.references + carrier * sizeof<f32>());
  }

  /** Writes all but the data, and the pilot above the top segment. A bit of `signs` inverts the carriers of a `Stream`. */
  writePilots(symbol: i32, signs: u32, re: usize, im: usize): void {
    const layout = this.layout;
    const width = layout.segmentCarriers;
    for (let place = 0; place < layout.segments; place++) {
      if (layout.isDifferential(place)) continue;
      const first = place * width + PILOT_STEP * (symbol % PILOT_PHASES);
      for (let carrier = first; carrier < first + width; carrier += PILOT_STEP * PILOT_PHASES) {
        this.writePilot(carrier, PILOT_AMPLITUDE, re, im);
      }
    }
    for (let index = 0; index < this.controlCount; index++) {
      const control = load<u32>(this.controls + index * sizeof<u32>());
      const inverted = (signs >> (control >> 16)) & 1;
      this.writePilot(control & 0xffff, inverted ? -PILOT_AMPLITUDE : PILOT_AMPLITUDE, re, im);
    }
    this.writePilot(layout.carriers, PILOT_AMPLITUDE, re, im);
  }

  private writePilot(carrier: i32, amplitude: f32, re: usize, im: usize): void {
    store<f32>(re + carrier * sizeof<f32>(), amplitude * this.referenceAt(carrier));
    store<f32>(im + carrier * sizeof<f32>(), 0);
  }

  private streamOf(carrier: i32): Stream {
    const layout = this.layout;
    const place = carrier / layout.segmentCarriers;
    const role = layout.roleOf(carrier);
    if (role === Role.ContinualPilot) return Stream.Continual;
    if (role === Role.Tmcc) return layout.isDifferential(place) ? Stream.DifferentialTmcc : Stream.CoherentTmcc;
    return layout.segmentAt(place) === 0 ? Stream.CentreAc : Stream.OtherAc;
  }
}
