import type { BackgroundGrid, PictureGeometry, Rect } from "../../../app/api.ts";
import { findDescriptors, type Descriptor } from "../../signalling/mpeg/descriptors.ts";
import { TARGET_BACKGROUND_GRID, VIDEO_WINDOW } from "../../signalling/mpeg/video-descriptors.ts";
import { parseAfd, parseBarData, rowOfLine, type BarData } from "../../signalling/video/active-format.ts";
import type { PictureInfo } from "../video/picture.ts";

/** By aspect_ratio_information. */
const GRID_SHAPES = new Map([
  [2, 4 / 3],
  [3, 16 / 9],
  [4, 2.21],
]);
/** Bars that leave less of a side than this share are a fault. */
const LEAST_BETWEEN_BARS = 0.25;
/** An encoder may give 1080 lines with their padding. */
const PADDED = { lines: 1088, active: 1080 };

function betweenBars(bars: BarData, { width, height, progressiveSequence }: PictureInfo): Rect | undefined {
  const lines = height === PADDED.lines ? PADDED.active : height;
  const row = (line: number | undefined, absent: number): number =>
    line === undefined ? absent : rowOfLine(line, lines, !progressiveSequence);
  const [x, right] = [(bars.endOfLeftBar ?? -1) + 1, Math.min(bars.startOfRightBar ?? width, width)];
  const [y, bottom] = [Math.max(row(bars.endOfTopBar, -1) + 1, 0), Math.min(row(bars.startOfBottomBar, lines), lines)];
  const sane = right - x >= LEAST_BETWEEN_BARS * width && bottom - y >= LEAST_BETWEEN_BARS * lines;
  return sane ? { x, y, width: right - x, height: bottom - y } : undefined;
}

/** The grid of a picture that has a window on it. By default that is standard definition (ETR 154, 4.1.8.5). */
function gridOf(descriptors: readonly Descriptor[], picture: PictureInfo): BackgroundGrid | undefined {
  const [window] = findDescriptors(descriptors, VIDEO_WINDOW);
  if (!window) return undefined;
  const is25Hz = (picture.frameRate.numerator / picture.frameRate.denominator) % 12.5 === 0;
  const {
    horizontalSize: width = 720,
    verticalSize: height = is25Hz ? 576 : 480,
    aspectRatioInformation = picture.aspectCode === 3 ? 3 : 2,
  } = findDescriptors(descriptors, TARGET_BACKGROUND_GRID)[0] ?? {};
  const { horizontalOffset: x, verticalOffset: y } = window;
  if (x >= width || y >= height || picture.height > height) return undefined;
  return { width, height, shape: GRID_SHAPES.get(aspectRatioInformation) ?? width / height, x, y };
}

/** Gathers what a stream says of its pictures' shape. AFD and bar data last as A/53 part 4 says. */
export class Framing {
  private afd: number | undefined;
  private bars: BarData | undefined;

  /** Takes each picture in turn, with its stream's descriptors. */
  follow(picture: PictureInfo, descriptors: readonly Descriptor[]): PictureGeometry {
    const { width, height, sampleAspect, displaySize, userData, startsSequence = picture.codingType === "I" } = picture;
    const afd = userData.map(parseAfd).findLast((code) => code !== undefined);
    const bars = userData.map(parseBarData).findLast((data) => data !== undefined);
    this.afd = afd ?? (startsSequence ? undefined : this.afd);
    this.bars = bars ?? (startsSequence || afd !== undefined ? undefined : this.bars);
    return {
      width,
      height,
      sampleAspect: sampleAspect.numerator / sampleAspect.denominator,
      displaySize,
      afd: this.afd,
      betweenBars: this.bars && betweenBars(this.bars, picture),
      grid: gridOf(descriptors, picture),
    };
  }
}
