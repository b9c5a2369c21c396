import type { VideoRequest } from "../../../../hal/ports/decoder.ts";
import type { ColourDescription, Ratio } from "../../video/picture.ts";

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Room for 8K. */
export const LARGEST_PICTURE: Size = { width: 8192, height: 4352 };

export const ifOversize = (coded: Size): Size | undefined =>
  coded.width > LARGEST_PICTURE.width || coded.height > LARGEST_PICTURE.height ? coded : undefined;

/** What the headers of a sequence say. */
export interface SequenceFormat extends VideoRequest {
  /** Undefined if the stream does not say. */
  readonly frameRate: Ratio | undefined;
  readonly sampleAspect: Ratio;
  readonly colour: ColourDescription | undefined;
  readonly progressive: boolean;
  /** Each field is decoded as a picture of its own, of this `height`. */
  readonly separateFields: boolean;
  /** The size before cropping, if that is past the limit. */
  readonly oversize?: Size | undefined;
}

export type Field = "top" | "bottom";

/** How a picture is to be shown. What is undefined is left to the decoder. */
export interface Display {
  /** For how many field periods. */
  readonly fields: number;
  readonly firstField?: Field;
  readonly interlaced?: boolean;
}

export interface PictureHeader extends Display {
  readonly format: SequenceFormat;
  /** A decoder can start here. */
  readonly entry: boolean;
  /** No other picture refers to it. */
  readonly disposable: boolean;
  /** For a picture of one field, a number that it shares with its partner. */
  readonly pair: number | undefined;
  readonly userData: readonly Uint8Array[];
}

export type UnitRole =
  /** The picture before it is complete. */
  | "delimiter"
  /** It belongs to the next slice. */
  | "prefix"
  /** It belongs to the picture that has begun, as its later slices do. */
  | "body"
  | "useless"
  /** The first slice of a picture. The header is undefined if its parameters have not come. */
  | { readonly header: PictureHeader | undefined };

/** Reads the headers of one codec. */
export interface Headers {
  /** A unit starts after its 00 00 01, and becomes the reader's. */
  read(unit: Uint8Array): UnitRole;
  /** The units that a decoder needs before it can start at the latest picture. */
  readonly parameterSets: readonly Uint8Array[];
}

export function reduced(numerator: number, denominator: number): Ratio {
  let [divisor, remainder] = [numerator, denominator];
  while (remainder > 0) [divisor, remainder] = [remainder, divisor % remainder];
  return { numerator: numerator / divisor, denominator: denominator / divisor };
}
