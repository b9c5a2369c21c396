import { needsFfmpeg } from "../../../app/api/decoders.ts";
import { SourceError } from "../../../hal/ports/tuner.ts";
import { isEnhancedAc3 } from "../audio/ac3-header.ts";
import { AUDIO_FRAMINGS, type DecodableAudio } from "../audio/codecs.ts";
import type { Framing } from "../audio/frame-codec.ts";
import { Demultiplexer } from "../demux/demultiplexer.ts";
import { hasTlvPackets } from "../tlv/framer.ts";
import { createVideoDecoder, type DecodableVideo } from "../video/codecs.ts";
import type { Peek } from "./peek.ts";

export type Content =
  | { readonly kind: "transport-stream" }
  | { readonly kind: "video"; readonly codec: DecodableVideo }
  | { readonly kind: "audio"; readonly codec: DecodableAudio };

/** Most sources show what they are at once. The longer look is for those that start with damage or in mid-picture. */
const LOOKS = [16 * 1024, 512 * 1024, 4 * 1024 * 1024];
const FRAMES_IN_A_ROW = 6;
/** A cut audio stream has a whole frame within this many bytes. */
const AUDIO_SEARCH_BYTES = 8192;
const ID3_HEADER_BYTES = 10;

const SEQUENCE_HEADER = Buffer.from([0, 0, 1, 0xb3]);
const PICTURE_HEADER = Buffer.from([0, 0, 1, 0x00]);
const PICTURE_WITHIN_BYTES = 1024;

const NAL_CODECS = ["hevc", "h264"] as const;
const START_CODE = Buffer.from([0, 0, 1]);
const FORBIDDEN_BIT = 0x80;
const MOST_DAMAGED_ONE_IN = 100;

/** Files that hold the same codecs, and would be mistaken for a bare stream. */
const CONTAINERS = [
  { offset: 0, magic: "\0\0\x01\xba", name: "an MPEG program stream" },
  { offset: 0, magic: "\x1a\x45\xdf\xa3", name: "a Matroska file" },
  { offset: 0, magic: "RIFF", name: "a WAV or AVI file" },
  { offset: 4, magic: "ftyp", name: "an MP4 file" },
];

function hasPackets(head: Uint8Array, whole: boolean): boolean {
  const demux = new Demultiplexer({});
  demux.push(head);
  if (whole) demux.end();
  demux.run();
  return demux.packetSize !== undefined;
}

/** MPEG-2's slices can pass for NAL units, but its other start codes, and those of PES packets, have a bit that they forbid. */
function hasOnlyNalUnits(head: Buffer): boolean {
  const counts = { all: 0, forbidden: 0 };
  for (let at = head.indexOf(START_CODE); at >= 0; at = head.indexOf(START_CODE, at + 1)) {
    counts.all++;
    if ((head[at + START_CODE.length] ?? 0) & FORBIDDEN_BIT) counts.forbidden++;
  }
  return counts.forbidden * MOST_DAMAGED_ONE_IN < counts.all;
}

/** Whether it has parameter sets and a picture at which to start, or is past a limit that will be named. */
function hasEntryPoint(head: Buffer, codec: DecodableVideo): boolean {
  const decoder = createVideoDecoder(codec);
  decoder.push(head);
  decoder.end();
  return decoder.next() !== undefined || (decoder.unsupported !== undefined && !needsFfmpeg(decoder.unsupported));
}

function hasMpeg2(head: Buffer): boolean {
  const sequence = head.indexOf(SEQUENCE_HEADER);
  return sequence >= 0 && head.subarray(sequence, sequence + PICTURE_WITHIN_BYTES).includes(PICTURE_HEADER);
}

function afterId3Tag(head: Buffer): number {
  if (head.toString("latin1", 0, 3) !== "ID3") return 0;
  return ID3_HEADER_BYTES + head.subarray(6, ID3_HEADER_BYTES).reduce((size, byte) => size * 128 + (byte & 0x7f), 0);
}

/** Where a run of frames starts, if there is one. */
function findFrames(head: Buffer, whole: boolean, framing: Framing): number | undefined {
  const first = afterId3Tag(head);
  for (let start = first; start < Math.min(head.length, first + AUDIO_SEARCH_BYTES); start++) {
    let frames = 0;
    let at = start;
    for (; frames < FRAMES_IN_A_ROW && at + framing.headerBytes <= head.length; frames++) {
      const length = framing.frameLength(head, at);
      if (length === 0) break;
      at += length;
    }
    if (frames === FRAMES_IN_A_ROW || (whole && start === first && at === head.length)) return start;
  }
  return undefined;
}

/** Tells what a source holds from its first bytes, whatever its name. Throws `SourceError` if it is nothing we know. */
export async function identify(peek: Peek): Promise<Content | { readonly kind: "tlv" }> {
  const { name } = peek.source;
  for (const look of LOOKS) {
    const bytes = await peek.head(look);
    const head = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const whole = head.length < look;
    if (head.length === 0) throw new SourceError(`${name} is empty`);

    const container = CONTAINERS.find(({ offset, magic }) => head.toString("latin1", offset, offset + 4) === magic);
    if (container) throw new SourceError(`${name} is ${container.name}, not a broadcast stream`);
    // TLV goes first, since its IP packets may carry transport packets.
    if (hasTlvPackets(head, whole)) return { kind: "tlv" };
    if (hasPackets(head, whole)) return { kind: "transport-stream" };
    for (const { codec, framing } of AUDIO_FRAMINGS) {
      const start = findFrames(head, whole, framing);
      if (start === undefined) continue;
      return { kind: "audio", codec: codec === "ac3" && isEnhancedAc3(head, start) ? "eac3" : codec };
    }
    if (hasMpeg2(head)) return { kind: "video", codec: "mpeg2" };
    const codec = hasOnlyNalUnits(head) ? NAL_CODECS.find((other) => hasEntryPoint(head, other)) : undefined;
    if (codec) return { kind: "video", codec };
    if (whole) break;
  }
  throw new SourceError(`${name} is not a broadcast stream: it has no transport packets, video or sound`);
}
