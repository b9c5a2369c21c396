/** What the headers say of a coded picture's place in the display. */
export interface Placing {
  /** Grows in display order. Undefined until the stream's parameters have come. */
  readonly order: number | undefined;
  /** Every earlier picture is displayed before this one, whatever its order. */
  readonly restarts: boolean;
  /** The most frames that come before a frame in the stream and after it on the screen. */
  readonly reordering: number;
  /** Of the whole frame, in seconds, if the stream says. */
  readonly duration: number | undefined;
  readonly field: "top" | "bottom" | undefined;
}

export interface SyntaxListener {
  /** The unit in hand may be the first of an access unit, to which a time stamp would refer. */
  accessUnit(): void;
  /** The body becomes the listener's. */
  userData(body: Uint8Array): void;
  /** The first slice of a picture, which follows all of its user data. */
  picture(placing: Placing): void;
  endOfSequence(): void;
}

/** Reads the headers of one codec. */
export interface Syntax {
  /** How many bytes it needs of a unit with this first byte. */
  wanted(firstByte: number): number;
  read(head: Uint8Array): void;
}

/** Enough for a slice header as far as its picture order count. */
export const SLICE_HEAD_BYTES = 32;

export const UNKNOWN_PLACING: Placing = {
  order: undefined,
  restarts: false,
  reordering: 4,
  duration: undefined,
  field: undefined,
};
