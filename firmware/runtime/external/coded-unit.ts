/** One frame on its way from a decoder thread to the decoder port. Plain data, so it can cross between threads. */
export interface CodedUnit<Request> {
  /** What to ask of the port. */
  readonly request: Request;
  /** Such as "H.264 video". */
  readonly name: string;
  /** Undefined for a frame too damaged to be worth decoding, which only keeps its place. */
  readonly bytes: Uint8Array | undefined;
  /** A decoder can start here. */
  readonly entry: boolean;
  /** It does not follow on from the unit before, and needs a new decoder. */
  readonly fresh: boolean;
  readonly duration: number;
}

export function isCoded<Unit extends CodedUnit<unknown>>(item: object | Unit): item is Unit {
  return "request" in item;
}

/** Joins the frames that the port gives to what their units' headers said. */
export interface Assembler<Unit, Frame, Output> {
  /** Oldest first, for the taking. */
  readonly outputs: Output[];
  /** Units come in the order of the stream. */
  expect(unit: Unit): void;
  add(unit: Unit, frame: Frame): void;
  /** No frame will come of the units so far. */
  flush(): void;
}
