import type { Headers, PictureHeader } from "./headers.ts";
import { MOST_PICTURE_BYTES, StartCodeUnits, withStartCodes } from "./start-code-units.ts";

const MOST_WAITING_TIMES = 16;
/** Of a picture. No level allows more than a few hundred slices. */
const MOST_UNITS = 4096;
/** They are copied to every entry point. Real ones come to a few hundred bytes. */
const MOST_PARAMETER_BYTES = 64 * 1024;

/** A coded frame, or both its fields. */
export interface SplitFrame {
  /** Undefined if the stream's parameters have not come. */
  readonly header: PictureHeader | undefined;
  /** Those of an entry point start with all the parameter sets. */
  readonly bytes: Uint8Array;
  readonly time: number | undefined;
  /** Bytes were lost in it or just after it. */
  readonly damaged: boolean;
}

interface Gathering {
  readonly units: Uint8Array[];
  length: number;
  readonly time: number | undefined;
  header?: PictureHeader;
  damaged?: boolean;
}

function isSecondField(first: PictureHeader | undefined, second: PictureHeader | undefined): boolean {
  return first?.pair !== undefined && first.pair === second?.pair && first.firstField !== second.firstField;
}

function add(to: Gathering, unit: Uint8Array): void {
  to.length += unit.length;
  if (to.length <= MOST_PICTURE_BYTES && to.units.length < MOST_UNITS) to.units.push(unit);
}

function parameterSetsOf(headers: Headers): Uint8Array[] {
  let bytes = 0;
  return headers.parameterSets.filter(({ length }) => (bytes += length) <= MOST_PARAMETER_BYTES);
}

/** Cuts a video stream into frames, in the order in which they are coded. */
export class FrameSplitter {
  private readonly units = new StartCodeUnits((unit, position) => this.place(unit, position));
  /** Times that no picture has taken yet, with the position from which each holds. */
  private times: { readonly from: number; readonly time: number }[] = [];
  /** What stands before the next picture's first slice. */
  private prefix: Gathering | undefined;
  private picture: Gathering | undefined;
  private firstField: Gathering | undefined;

  constructor(
    private readonly headers: Headers,
    private readonly take: (frame: SplitFrame) => void,
  ) {}

  /** As `VideoDecoder.push`. */
  push(bytes: Uint8Array, time?: number, afterGap = false): void {
    if (afterGap) {
      this.units.cut();
      this.times = [];
      if (this.picture) this.picture.damaged = true;
    }
    if (time !== undefined)
      this.times = [...this.times.slice(-MOST_WAITING_TIMES), { from: this.units.position, time }];
    this.units.push(bytes);
  }

  end(): void {
    this.units.cut();
    this.closePicture();
    if (this.firstField) this.give(this.firstField);
    this.prefix = this.firstField = undefined;
    this.times = [];
  }

  private place(unit: Uint8Array, position: number): void {
    const role = this.headers.read(unit);
    if (role === "useless") return;
    if (role === "body") {
      if (!this.picture) return;
      for (const part of [...(this.prefix?.units ?? []), unit]) add(this.picture, part);
      this.prefix = undefined;
      return;
    }
    if (role !== "prefix") this.closePicture();
    const time = this.takeTime(position, role === "delimiter" || !this.prefix);
    const prefix = { units: [], length: 0, ...this.prefix, time: time ?? this.prefix?.time };
    add(prefix, unit);
    this.prefix = typeof role === "string" ? prefix : undefined;
    if (typeof role === "string") return;
    const units = role.header?.entry ? [...parameterSetsOf(this.headers), ...prefix.units] : prefix.units;
    this.picture = { ...prefix, units, header: role.header };
  }

  /** A time stamp refers to the first access unit that starts after it. */
  private takeTime(position: number, startsAccessUnit: boolean): number | undefined {
    if (!startsAccessUnit) return undefined;
    return this.times.splice(0, this.times.findLastIndex(({ from }) => from <= position) + 1).pop()?.time;
  }

  private closePicture(): void {
    const { picture, firstField } = this;
    if (!picture) return;
    this.picture = this.firstField = undefined;
    if (firstField && isSecondField(firstField.header, picture.header)) return this.give(firstField, picture);
    if (firstField) this.give(firstField);
    if (picture.header?.pair === undefined) this.give(picture);
    else this.firstField = picture;
  }

  private give(first: Gathering, second?: Gathering): void {
    const { header, time } = first;
    this.take({
      header: header && { ...header, userData: [...header.userData, ...(second?.header?.userData ?? [])] },
      bytes: withStartCodes([...first.units, ...(second?.units ?? [])]),
      time,
      damaged: first.damaged === true || second?.damaged === true,
    });
  }
}
