// What an elementary stream holds: ISO/IEC 13818-1 table 2-34, with the private uses of ATSC A/53 part 3,
// DVB (EN 300 468) and ARIB STD-B32.
import { findDescriptors, REGISTRATION } from "./descriptors.ts";
import type { PmtStream } from "./pmt.ts";

export type VideoCodec = "mpeg2" | "mpeg4" | "h264" | "hevc";
export type AudioCodec = "mpeg-audio" | "aac-adts" | "aac-latm" | "ac3" | "eac3" | "dts";

export type StreamFormat =
  | { readonly kind: "video"; readonly codec: VideoCodec }
  | { readonly kind: "audio"; readonly codec: AudioCodec }
  | { readonly kind: "subtitles"; readonly codec: "dvb-subtitles" | "teletext" | "arib-captions" }
  | { readonly kind: "data"; readonly codec: "data" };

export const CODEC_NAMES: Readonly<Record<StreamFormat["codec"], string>> = {
  mpeg2: "MPEG-2",
  mpeg4: "MPEG-4 Visual",
  h264: "H.264",
  hevc: "HEVC",
  "mpeg-audio": "MPEG audio",
  "aac-adts": "AAC",
  "aac-latm": "AAC (LATM)",
  ac3: "AC-3",
  eac3: "E-AC-3",
  dts: "DTS",
  "dvb-subtitles": "DVB subtitles",
  teletext: "Teletext",
  "arib-captions": "ARIB captions",
  data: "Data",
};

const video = (codec: VideoCodec): StreamFormat => ({ kind: "video", codec });
const audio = (codec: AudioCodec): StreamFormat => ({ kind: "audio", codec });

const BY_STREAM_TYPE = new Map([
  [0x01, video("mpeg2")],
  [0x02, video("mpeg2")],
  [0x03, audio("mpeg-audio")],
  [0x04, audio("mpeg-audio")],
  [0x0f, audio("aac-adts")],
  [0x10, video("mpeg4")],
  [0x11, audio("aac-latm")],
  [0x1b, video("h264")],
  [0x24, video("hevc")],
  [0x81, audio("ac3")],
  [0x87, audio("eac3")],
]);

const BY_REGISTRATION = new Map([
  ["AC-3", audio("ac3")],
  ["EAC3", audio("eac3")],
  ["HEVC", video("hevc")],
]);

const PRIVATE_PES = 0x06;
const BY_DVB_DESCRIPTOR = new Map<number, StreamFormat>([
  [0x56, { kind: "subtitles", codec: "teletext" }],
  [0x59, { kind: "subtitles", codec: "dvb-subtitles" }],
  [0x6a, audio("ac3")],
  [0x7a, audio("eac3")],
  [0x7b, audio("dts")],
]);

const DATA_COMPONENT_DESCRIPTOR = 0xfd;
/** data_component_id of captions, and of captions for one-segment receivers. */
const ARIB_CAPTION_COMPONENTS = [0x0008, 0x0012];

export function streamFormat({ streamType, descriptors }: PmtStream): StreamFormat {
  const known = BY_STREAM_TYPE.get(streamType);
  if (known) return known;
  for (const { tag, body } of streamType === PRIVATE_PES ? descriptors : []) {
    const format = BY_DVB_DESCRIPTOR.get(tag);
    if (format) return format;
    if (tag === DATA_COMPONENT_DESCRIPTOR && body[0] === 0 && ARIB_CAPTION_COMPONENTS.includes(body[1] ?? 0)) {
      return { kind: "subtitles", codec: "arib-captions" };
    }
  }
  const [registration] = findDescriptors(descriptors, REGISTRATION);
  return BY_REGISTRATION.get(registration?.formatIdentifier ?? "") ?? { kind: "data", codec: "data" };
}
