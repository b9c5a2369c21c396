// The headers of ISO/IEC 13818-2, 6.2.2 and 6.2.3. A parser returns undefined for a header that cannot be right.
import type { BitReader } from "../../signalling/bit-reader.ts";
import type { ColourDescription, PictureInfo } from "./picture.ts";

/** extension_start_code_identifier, table 6-2. */
export const Extension = {
  sequence: 1,
  sequenceDisplay: 2,
  quantMatrix: 3,
  sequenceScalable: 5,
  pictureDisplay: 7,
  pictureCoding: 8,
} as const;

/** picture_structure, table 6-14. */
export const Structure = { topField: 1, bottomField: 2, frame: 3 } as const;

/** By picture_coding_type less one. */
export const CODING_TYPES = ["I", "P", "B"] as const;

/** In zigzag order, as a stream has them. */
export interface Matrices {
  readonly intra: Uint8Array;
  readonly nonIntra: Uint8Array;
}

export interface SequenceHeader {
  readonly horizontalSize: number;
  readonly verticalSize: number;
  readonly aspectRatioInformation: number;
  readonly frameRateCode: number;
  readonly matrices: Matrices;
}

export interface SequenceExtension {
  readonly progressiveSequence: boolean;
  readonly chromaFormat: number;
  readonly horizontalSizeExtension: number;
  readonly verticalSizeExtension: number;
  readonly lowDelay: boolean;
  readonly frameRateExtensionN: number;
  readonly frameRateExtensionD: number;
}

export interface SequenceDisplayExtension {
  readonly colour: ColourDescription | undefined;
  readonly size: PictureInfo["displaySize"];
}

export interface GroupHeader {
  readonly closedGop: boolean;
  readonly brokenLink: boolean;
}

export interface VectorRange {
  readonly horizontalFCode: number;
  readonly verticalFCode: number;
  readonly fullPel: boolean;
}

export interface PictureCoding {
  /** Forward, then backward. */
  readonly vectorRanges: readonly VectorRange[];
  readonly intraDcPrecision: number;
  readonly structure: number;
  readonly topFieldFirst: boolean;
  readonly framePredFrameDct: boolean;
  readonly concealmentMotionVectors: boolean;
  readonly qScaleType: boolean;
  readonly intraVlcFormat: boolean;
  readonly alternateScan: boolean;
  readonly repeatFirstField: boolean;
  readonly progressiveFrame: boolean;
}

export interface PictureHeader {
  readonly temporalReference: number;
  readonly codingType: PictureInfo["codingType"];
  /** What holds in MPEG-1, which has no picture coding extension. */
  readonly mpeg1Coding: PictureCoding;
}

/** 6.3.11. */
const DEFAULT_MATRICES: Matrices = {
  intra: Uint8Array.from([
    8, 16, 16, 19, 16, 19, 22, 22, 22, 22, 22, 22, 26, 24, 26, 27, 27, 27, 26, 26, 26, 26, 27, 27, 27, 29, 29, 29, 34,
    34, 34, 29, 29, 29, 27, 27, 29, 29, 32, 32, 34, 34, 37, 38, 37, 35, 35, 34, 35, 38, 38, 40, 40, 40, 48, 48, 46, 46,
    56, 56, 58, 69, 69, 83,
  ]),
  nonIntra: new Uint8Array(64).fill(16),
};

/** Reads the two optional matrices of a sequence header or a quant matrix extension; `current` stands for those left out. */
export function parseMatrices(body: BitReader, current: Matrices): Matrices | undefined {
  const read = (): Uint8Array => Uint8Array.from({ length: 64 }, () => body.bits(8));
  const intra = body.flag() ? read() : current.intra;
  const nonIntra = body.flag() ? read() : current.nonIntra;
  return body.overrun || intra.includes(0, 1) || nonIntra.includes(0) ? undefined : { intra, nonIntra };
}

export function parseSequenceHeader(body: BitReader): SequenceHeader | undefined {
  const horizontalSize = body.bits(12);
  const verticalSize = body.bits(12);
  const aspectRatioInformation = body.bits(4);
  const frameRateCode = body.bits(4);
  const marker = body.skip(18).flag();
  const matrices = parseMatrices(body.skip(11), DEFAULT_MATRICES);
  if (!marker || !matrices) return undefined;
  return { horizontalSize, verticalSize, aspectRatioInformation, frameRateCode, matrices };
}

export function parseSequenceExtension(body: BitReader): SequenceExtension | undefined {
  const extension = {
    progressiveSequence: body.skip(8).flag(),
    chromaFormat: body.bits(2),
    horizontalSizeExtension: body.bits(2),
    verticalSizeExtension: body.bits(2),
    lowDelay: body.skip(12 + 1 + 8).flag(),
    frameRateExtensionN: body.bits(2),
    frameRateExtensionD: body.bits(5),
  };
  return body.overrun || extension.chromaFormat === 0 ? undefined : extension;
}

export function parseSequenceDisplayExtension(body: BitReader): SequenceDisplayExtension | undefined {
  const colour = body.skip(3).flag()
    ? { primaries: body.bits(8), transfer: body.bits(8), matrix: body.bits(8) }
    : undefined;
  const width = body.bits(14);
  const height = body.skip(1).bits(14);
  return body.overrun ? undefined : { colour, size: width > 0 && height > 0 ? { width, height } : undefined };
}

export function parseGroupHeader(body: BitReader): GroupHeader {
  return { closedGop: body.skip(25).flag(), brokenLink: body.flag() };
}

export function parsePictureHeader(body: BitReader): PictureHeader | undefined {
  const temporalReference = body.bits(10);
  const directions = body.bits(3) - 1;
  const codingType = CODING_TYPES[directions];
  if (!codingType) return undefined;
  body.skip(16);
  const vectorRanges = Array.from({ length: directions }, () => {
    const fullPel = body.flag();
    const fCode = body.bits(3);
    return { horizontalFCode: fCode, verticalFCode: fCode, fullPel };
  });
  const mpeg1Coding = {
    vectorRanges,
    intraDcPrecision: 0,
    structure: Structure.frame,
    topFieldFirst: false,
    framePredFrameDct: true,
    concealmentMotionVectors: false,
    qScaleType: false,
    intraVlcFormat: false,
    alternateScan: false,
    repeatFirstField: false,
    progressiveFrame: true,
  };
  return body.overrun ? undefined : { temporalReference, codingType, mpeg1Coding };
}

export function parsePictureCodingExtension(body: BitReader): PictureCoding | undefined {
  const readRange = (): VectorRange => ({ horizontalFCode: body.bits(4), verticalFCode: body.bits(4), fullPel: false });
  const coding = {
    vectorRanges: [readRange(), readRange()],
    intraDcPrecision: body.bits(2),
    structure: body.bits(2),
    topFieldFirst: body.flag(),
    framePredFrameDct: body.flag(),
    concealmentMotionVectors: body.flag(),
    qScaleType: body.flag(),
    intraVlcFormat: body.flag(),
    alternateScan: body.flag(),
    repeatFirstField: body.flag(),
    progressiveFrame: body.skip(1).flag(),
  };
  return body.overrun || coding.structure === 0 ? undefined : coding;
}

export function parsePictureDisplayExtension(body: BitReader, count: number): PictureInfo["panOffsets"] | undefined {
  const readOffset = (): number => {
    const offset = (body.bits(16) << 16) >> 16;
    body.skip(1);
    return offset;
  };
  const offsets = Array.from({ length: count }, () => ({ x: readOffset(), y: readOffset() }));
  return body.overrun ? undefined : offsets;
}
