// Where a picture lies on the screen: ISO/IEC 13818-1, 2.6.12 and 2.6.14.
import type { DescriptorType } from "./descriptors.ts";

export const TARGET_BACKGROUND_GRID: DescriptorType<{
  horizontalSize: number;
  verticalSize: number;
  aspectRatioInformation: number;
}> = {
  tag: 0x07,
  name: "target background grid",
  parse: (body) => ({
    horizontalSize: body.bits(14),
    verticalSize: body.bits(14),
    aspectRatioInformation: body.bits(4),
  }),
};

export const VIDEO_WINDOW: DescriptorType<{
  horizontalOffset: number;
  verticalOffset: number;
  windowPriority: number;
}> = {
  tag: 0x08,
  name: "video window",
  parse: (body) => ({ horizontalOffset: body.bits(14), verticalOffset: body.bits(14), windowPriority: body.bits(4) }),
};
