// The descriptors of ISO/IEC 13818-1 clause 2.6 that ATSC A/53 part 3 asks for in a PMT.
import type { DescriptorType } from "../mpeg/descriptors.ts";

const LEAK_RATE_UNIT_BPS = 400;

export interface VideoStream {
  readonly multipleFrameRate: boolean;
  readonly frameRateCode: number;
  readonly mpeg1Only: boolean;
  readonly constrainedParameter: boolean;
  readonly stillPicture: boolean;
  readonly profileAndLevel?: number;
  readonly chromaFormat?: number;
  readonly frameRateExtension?: boolean;
}

export const VIDEO_STREAM: DescriptorType<VideoStream> = {
  tag: 0x02,
  name: "video stream",
  parse(body) {
    const fields = {
      multipleFrameRate: body.flag(),
      frameRateCode: body.bits(4),
      mpeg1Only: body.flag(),
      constrainedParameter: body.flag(),
      stillPicture: body.flag(),
    };
    if (fields.mpeg1Only) return fields;
    return { ...fields, profileAndLevel: body.bits(8), chromaFormat: body.bits(2), frameRateExtension: body.flag() };
  },
};

export const DATA_STREAM_ALIGNMENT: DescriptorType<{ alignmentType: number }> = {
  tag: 0x06,
  name: "data stream alignment",
  parse: (body) => ({ alignmentType: body.bits(8) }),
};

export const SMOOTHING_BUFFER: DescriptorType<{ leakRateBps: number; sizeBytes: number }> = {
  tag: 0x10,
  name: "smoothing buffer",
  parse: (body) => ({ leakRateBps: body.skip(2).bits(22) * LEAK_RATE_UNIT_BPS, sizeBytes: body.skip(2).bits(22) }),
};
