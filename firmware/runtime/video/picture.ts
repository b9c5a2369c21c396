/** Eight-bit samples, row after row. `data` starts at the top left sample; rows are `stride` bytes apart. */
export interface Plane {
  readonly data: Uint8Array;
  readonly stride: number;
}

export interface Ratio {
  readonly numerator: number;
  readonly denominator: number;
}

/** Code points of ISO/IEC 23091-2, which MPEG-2 and H.264 share. */
export interface ColourDescription {
  readonly primaries: number;
  readonly transfer: number;
  readonly matrix: number;
}

/** What a picture is, apart from its samples. Plain data, so it can cross between threads. */
export interface PictureInfo {
  /** When to show it, in seconds on the caller's time line. Undefined until the stream has given a time. */
  readonly time: number | undefined;
  /** How long it stays, in seconds, repeated fields included. */
  readonly duration: number;
  /** The size that the sequence header gives, without the padding to whole macroblocks. */
  readonly width: number;
  readonly height: number;
  readonly frameRate: Ratio;
  /** The width of a sample over its height, in lowest terms. */
  readonly sampleAspect: Ratio;
  /** aspect_ratio_information as coded: 1 square samples, 2 is 4:3, 3 is 16:9, 4 is 2.21:1. */
  readonly aspectCode: number;
  /** From the sequence display extension. */
  readonly displaySize: { readonly width: number; readonly height: number } | undefined;
  /** Frame centre offsets in sixteenths of a sample, one for each field shown. Empty if the sequence has sent none. */
  readonly panOffsets: readonly { readonly x: number; readonly y: number }[];
  readonly colour: ColourDescription | undefined;
  readonly codingType: "I" | "P" | "B";
  /** It is the first after a sequence header. Where that is not known, every I-picture is taken to be. */
  readonly startsSequence?: boolean;
  /** It is the only picture of its sequence. */
  readonly still?: boolean;
  readonly progressiveSequence: boolean;
  readonly progressiveFrame: boolean;
  readonly topFieldFirst: boolean;
  readonly repeatFirstField: boolean;
  /** The bodies of the user data that came with this picture (AFD, bar data, captions), in stream order. */
  readonly userData: readonly Uint8Array[];
  /** Part of it was concealed. */
  readonly damaged: boolean;
}

/** A decoded 4:2:0 frame. */
export interface Picture extends PictureInfo {
  readonly planes: readonly [y: Plane, cb: Plane, cr: Plane];
}

/** One of the equal steps in which a picture is shown: a field, or a repeat with another pan vector. */
export interface Showing {
  readonly picture: Picture;
  readonly step: number;
  /** The picture that will follow, if it has been decoded. It is valid during the call alone. */
  readonly next: Picture | undefined;
}

export function planeSize({ width, height }: PictureInfo, plane: number): { width: number; height: number } {
  return plane === 0 ? { width, height } : { width: Math.ceil(width / 2), height: Math.ceil(height / 2) };
}

/** Its fields are of different moments. */
export function isInterlaced({ progressiveSequence, progressiveFrame, still }: PictureInfo): boolean {
  return !progressiveSequence && !progressiveFrame && !still;
}

export function stepsOf(picture: PictureInfo): number {
  const { panOffsets } = picture;
  if (isInterlaced(picture)) return 2;
  return panOffsets.some(({ x, y }) => x !== panOffsets[0]?.x || y !== panOffsets[0].y) ? panOffsets.length : 1;
}
