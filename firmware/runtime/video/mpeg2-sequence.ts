// What the headers of a sequence mean together (ISO/IEC 13818-2, 6.3.3 to 6.3.6).
import {
  type PictureCoding,
  type SequenceDisplayExtension,
  type SequenceExtension,
  type SequenceHeader,
  Structure,
} from "./mpeg2-headers.ts";
import type { PictureInfo, Ratio } from "./picture.ts";

export interface SequenceHeaders {
  readonly header: SequenceHeader;
  /** MPEG-1 has none. */
  extension?: SequenceExtension;
  display?: SequenceDisplayExtension;
  scalable?: boolean;
}

export interface Sequence {
  readonly info: Pick<
    PictureInfo,
    "width" | "height" | "frameRate" | "sampleAspect" | "aspectCode" | "displaySize" | "colour" | "progressiveSequence"
  >;
  /** The coded size in macroblocks. */
  readonly columns: number;
  readonly rows: number;
  readonly mpeg1: boolean;
  readonly lowDelay: boolean;
  readonly unsupported: string | undefined;
}

const MAX_WIDTH = 1920;
const MAX_HEIGHT = 1152;

function ratio(numerator: number, denominator: number): Ratio {
  let [divisor, remainder] = [numerator, denominator];
  while (remainder > 0) [divisor, remainder] = [remainder, divisor % remainder];
  return { numerator: numerator / divisor, denominator: denominator / divisor };
}

/** Table 6-4, from code 1. */
const FRAME_RATES = [
  ratio(24000, 1001),
  ratio(24, 1),
  ratio(25, 1),
  ratio(30000, 1001),
  ratio(30, 1),
  ratio(50, 1),
  ratio(60000, 1001),
  ratio(60, 1),
];
/** Table 6-3, from code 2. */
const DISPLAY_ASPECTS = [ratio(4, 3), ratio(16, 9), ratio(221, 100)];
/** ISO/IEC 11172-2, 2.4.3.2, from code 1: the height of a sample in ten-thousandths of its width. */
const MPEG1_SAMPLE_HEIGHTS = [10000, 6735, 7031, 7615, 8055, 8437, 8935, 9157, 9815, 10255, 10695, 10950, 11575, 12015];
/** MPEG-1 codes the shape of a sample. These are the MPEG-2 codes for those that are not meant for a 4:3 screen. */
const MPEG1_ASPECT_CODES: Partial<Record<number, number>> = { 1: 1, 3: 3, 6: 3 };
const SQUARE = ratio(1, 1);

/**
 * The coded aspect ratio is that of the display rectangle, if there is one. Many encoders state a rectangle and still
 * mean the whole frame, so it is believed only if it makes the frame 4:3, 16:9 or, for pan and scan, about 2.21:1.
 */
function sampleAspect(code: number, width: number, height: number, display: PictureInfo["displaySize"]): Ratio {
  const aspect = DISPLAY_ASPECTS[code - 2];
  if (!aspect) return SQUARE;
  if (display) {
    const sample = ratio(aspect.numerator * display.height, aspect.denominator * display.width);
    const shapeOf = (columns: number): number => (sample.numerator * columns) / (sample.denominator * height);
    // Of 544 samples, 540 are picture (ARIB STD-B32 part 1, table 1-2).
    const shapes = (width === 544 && display.width <= 540 ? [width, 540] : [width]).map(shapeOf);
    if (shapes.some((shape) => shape === 4 / 3 || shape === 16 / 9 || (code === 2 && Math.abs(shape - 2.21) < 0.02)))
      return sample;
  }
  return ratio(aspect.numerator * height, aspect.denominator * width);
}

function whyUnsupported({ extension, scalable }: SequenceHeaders, width: number, height: number): string | undefined {
  if (extension && extension.chromaFormat !== 1) {
    return `MPEG-2 ${extension.chromaFormat === 2 ? "4:2:2" : "4:4:4"} video is not supported (only 4:2:0)`;
  }
  if (scalable) return "Scalable MPEG-2 video is not supported";
  if (width > MAX_WIDTH || height > MAX_HEIGHT) {
    return `MPEG-${extension ? 2 : 1} video of ${width}x${height} is not supported (only up to ${MAX_WIDTH}x${MAX_HEIGHT})`;
  }
  return undefined;
}

/** Undefined if the headers give no size or no frame rate. */
export function describeSequence(headers: SequenceHeaders): Sequence | undefined {
  const { header, extension, display } = headers;
  const width = header.horizontalSize + 4096 * (extension?.horizontalSizeExtension ?? 0);
  const height = header.verticalSize + 4096 * (extension?.verticalSizeExtension ?? 0);
  const rate = FRAME_RATES[header.frameRateCode - 1];
  if (width === 0 || height === 0 || !rate) return undefined;
  const code = header.aspectRatioInformation;
  const progressiveSequence = extension?.progressiveSequence ?? true;
  return {
    info: {
      width,
      height,
      frameRate: ratio(
        rate.numerator * ((extension?.frameRateExtensionN ?? 0) + 1),
        rate.denominator * ((extension?.frameRateExtensionD ?? 0) + 1),
      ),
      sampleAspect: extension
        ? sampleAspect(code, width, height, display?.size)
        : ratio(10000, MPEG1_SAMPLE_HEIGHTS[code - 1] ?? 10000),
      aspectCode: extension ? code : (MPEG1_ASPECT_CODES[code] ?? 2),
      displaySize: display?.size,
      colour: display?.colour,
      progressiveSequence,
    },
    columns: Math.ceil(width / 16),
    rows: progressiveSequence ? Math.ceil(height / 16) : 2 * Math.ceil(height / 32),
    mpeg1: !extension,
    lowDelay: extension?.lowDelay ?? false,
    unsupported: whyUnsupported(headers, width, height),
  };
}

export function sameCodedSize(one: Sequence, other: Sequence | undefined): boolean {
  return one.columns === other?.columns && one.rows === other.rows;
}

/** In seconds. */
export function framePeriod({ info }: Sequence): number {
  return info.frameRate.denominator / info.frameRate.numerator;
}

/** How often a picture is shown: in frames if the sequence is progressive, and otherwise in fields (6.3.10). */
export function timesShown({ info }: Sequence, coding: PictureCoding): number {
  if (coding.structure !== Structure.frame) return 1;
  if (!info.progressiveSequence) return coding.repeatFirstField ? 3 : 2;
  if (!coding.repeatFirstField) return 1;
  return coding.topFieldFirst ? 3 : 2;
}
