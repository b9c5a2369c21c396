// The descriptors that announce DVB subtitles and teletext: ETSI EN 300 468 clauses 6.2.41 and 6.2.43.
import { readCode, type DescriptorType } from "../mpeg/descriptors.ts";

export interface Subtitling {
  readonly language: string;
  readonly subtitlingType: number;
  readonly compositionPageId: number;
  readonly ancillaryPageId: number;
}

export const SUBTITLING: DescriptorType<{ subtitles: Subtitling[] }> = {
  tag: 0x59,
  name: "subtitling",
  parse: (body) => ({
    subtitles: body.untilEnd(() => ({
      language: readCode(body, 3),
      subtitlingType: body.bits(8),
      compositionPageId: body.bits(16),
      ancillaryPageId: body.bits(16),
    })),
  }),
};

export const isForHardOfHearing = ({ subtitlingType }: Subtitling): boolean => subtitlingType >> 4 === 2;

export const TeletextType = { subtitles: 2, hardOfHearing: 5 } as const;

/** `page` has the magazine, 1 to 8, as its top digit: page 888 is 0x888. */
export const TELETEXT: DescriptorType<{ pages: { language: string; teletextType: number; page: number }[] }> = {
  tag: 0x56,
  name: "teletext",
  parse: (body) => ({
    pages: body.untilEnd(() => ({
      language: readCode(body, 3),
      teletextType: body.bits(5),
      page: ((body.bits(3) || 8) << 8) | body.bits(8),
    })),
  }),
};
