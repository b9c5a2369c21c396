// The descriptors of ATSC A/65 clause 6.9 and A/53 part 3 clause 6.8.
import type { BitReader } from "../bit-reader.ts";
import { readCode, type DescriptorType } from "../mpeg/descriptors.ts";
import { AC3_AUDIO, EAC3_AUDIO } from "./audio-descriptors.ts";
import { CONTENT_ADVISORY } from "./content-advisory.ts";
import { GENRE } from "./genre.ts";
import { DATA_STREAM_ALIGNMENT, SMOOTHING_BUFFER, VIDEO_STREAM } from "./stream-descriptors.ts";
import { parseMultipleString, type MultipleString } from "./multiple-string.ts";
import { readCounted } from "./syntax.ts";

export const STUFFING: DescriptorType<object> = { tag: 0x80, name: "stuffing", parse: () => ({}) };

export type CaptionService = {
  readonly language: string;
  readonly easyReader: boolean;
  readonly wideAspectRatio: boolean;
} & (
  | { readonly digitalCc: true; readonly captionServiceNumber: number }
  | { readonly digitalCc: false; readonly line21Field: number }
);

export const CAPTION_SERVICE: DescriptorType<{ services: CaptionService[] }> = {
  tag: 0x86,
  name: "caption service",
  parse: (body) => ({
    services: readCounted(body.skip(3), 5, () => {
      const service: CaptionService = {
        language: readCode(body, 3),
        ...(body.flag()
          ? { digitalCc: true, captionServiceNumber: body.skip(1).bits(6) }
          : { digitalCc: false, line21Field: body.skip(6).bits(1) }),
        easyReader: body.flag(),
        wideAspectRatio: body.flag(),
      };
      body.skip(14);
      return service;
    }),
  }),
};

export const EXTENDED_CHANNEL_NAME: DescriptorType<{ longChannelName: MultipleString }> = {
  tag: 0xa0,
  name: "extended channel name",
  parse: (body) => ({ longChannelName: parseMultipleString(body) }),
};

export interface ServiceLocation {
  readonly pcrPid: number;
  readonly elements: readonly { readonly streamType: number; readonly pid: number; readonly language: string }[];
}

export const SERVICE_LOCATION: DescriptorType<ServiceLocation> = {
  tag: 0xa1,
  name: "service location",
  parse: (body) => ({
    pcrPid: body.skip(3).bits(13),
    elements: readCounted(body, 8, () => ({
      streamType: body.bits(8),
      pid: body.skip(3).bits(13),
      language: readCode(body, 3),
    })),
  }),
};

export interface TimeShiftedService {
  readonly timeShiftMinutes: number;
  readonly majorChannelNumber: number;
  readonly minorChannelNumber: number;
}

export const TIME_SHIFTED_SERVICE: DescriptorType<{ services: TimeShiftedService[] }> = {
  tag: 0xa2,
  name: "time-shifted service",
  parse: (body) => ({
    services: readCounted(body.skip(3), 5, () => ({
      timeShiftMinutes: body.skip(6).bits(10),
      majorChannelNumber: body.skip(4).bits(10),
      minorChannelNumber: body.bits(10),
    })),
  }),
};

export const COMPONENT_NAME: DescriptorType<{ componentName: MultipleString }> = {
  tag: 0xa3,
  name: "component name",
  parse: (body) => ({ componentName: parseMultipleString(body) }),
};

const restOf = (body: BitReader): number[] => [...body.rest()];

export const REDISTRIBUTION_CONTROL: DescriptorType<{ information: number[] }> = {
  tag: 0xaa,
  name: "redistribution control",
  parse: (body) => ({ information: restOf(body) }),
};

export const PRIVATE_INFORMATION: DescriptorType<{ formatIdentifier: string; privateData: number[] }> = {
  tag: 0xad,
  name: "ATSC private information",
  parse: (body) => ({ formatIdentifier: readCode(body, 4), privateData: restOf(body) }),
};

/** A/53 part 3 tables 6.3 and 6.4. */
const LINKAGE_PREFERENCES = ["not linked", "no preference", "preferred", "not preferred"] as const;
const TX_METHODS = ["main", "half rate", "quarter rate"] as const;

export interface EnhancedSignalling {
  readonly linkagePreference: (typeof LINKAGE_PREFERENCES)[number] | undefined;
  readonly txMethod: (typeof TX_METHODS)[number] | undefined;
  readonly linkedComponentTag?: number;
}

export const ENHANCED_SIGNALLING: DescriptorType<EnhancedSignalling> = {
  tag: 0xb2,
  name: "enhanced signalling",
  parse(body) {
    const fields = { linkagePreference: LINKAGE_PREFERENCES[body.bits(2)], txMethod: TX_METHODS[body.bits(2)] };
    return fields.linkagePreference === "not linked" ? fields : { ...fields, linkedComponentTag: body.bits(4) };
  },
};

/** The tags from 0x80 on are private in MPEG, and mean other things in DVB and ARIB. */
export const ATSC_DESCRIPTORS: readonly DescriptorType<object>[] = [
  VIDEO_STREAM,
  DATA_STREAM_ALIGNMENT,
  SMOOTHING_BUFFER,
  STUFFING,
  AC3_AUDIO,
  CAPTION_SERVICE,
  CONTENT_ADVISORY,
  EXTENDED_CHANNEL_NAME,
  SERVICE_LOCATION,
  TIME_SHIFTED_SERVICE,
  COMPONENT_NAME,
  REDISTRIBUTION_CONTROL,
  GENRE,
  PRIVATE_INFORMATION,
  ENHANCED_SIGNALLING,
  EAC3_AUDIO,
];
