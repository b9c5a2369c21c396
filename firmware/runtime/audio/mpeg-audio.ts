import { loadKernel } from "../kernel.ts";
import type { Speaker } from "./decoder.ts";
import type { FrameCodec, FrameResult, Framing } from "./frame-codec.ts";
import { MPEG_AUDIO_HEADER_BYTES, type MpegAudioHeader, parseMpegAudioHeader, SUBBANDS } from "./mpeg-audio-header.ts";

interface MpegAudioKernel {
  bitInput(): number;
  readLayer1(byteCount: number, channels: number, bound: number): number;
  readLayer2(byteCount: number, channels: number, bound: number, table: number): number;
  clearSamples(): void;
  synthesize(channels: number, slots: number): void;
  pcmPlane(channel: number): number;
}

const MONO: readonly Speaker[] = ["FC"];
const PAIR: readonly Speaker[] = ["FL", "FR"];

/** The kernel's numbers for the Layer II allocation tables. */
const TABLES = { b2a: 0, b2b: 1, b2c: 2, b2d: 3, halfRate: 4 };

export const MPEG_AUDIO_FRAMING: Framing = {
  headerBytes: MPEG_AUDIO_HEADER_BYTES,
  frameLength: (bytes, offset) => parseMpegAudioHeader(bytes, offset)?.frameBytes ?? 0,
};

/** ISO/IEC 11172-3 table B.2. */
function allocationTable({ sampleRate, kbps, channels }: MpegAudioHeader): number {
  if (sampleRate < 32000) return TABLES.halfRate;
  if (kbps / channels <= 48) return sampleRate === 32000 ? TABLES.b2d : TABLES.b2c;
  return kbps / channels <= 80 || sampleRate === 48000 ? TABLES.b2a : TABLES.b2b;
}

/** MPEG audio Layers I and II. Of an MPEG-2 multichannel stream it gives the stereo pair (ETR 154 clause 6.1). */
export class MpegAudioCodec implements FrameCodec {
  readonly framing = MPEG_AUDIO_FRAMING;
  private readonly kernel = loadKernel<MpegAudioKernel>("mpeg-audio");
  private readonly input = new Uint8Array(this.kernel.memory.buffer, this.kernel.bitInput());
  private lastGood: MpegAudioHeader | undefined;

  decode(frame: Uint8Array): FrameResult {
    const header = parseMpegAudioHeader(frame, 0);
    if (header?.layer === 3) return { kind: "unsupported", reason: "MPEG Layer III sound is not supported" };

    const damaged = !header || !this.readSamples(frame.subarray(0, header.frameBytes), header);
    // With silence for its input the filter bank rings out, so muting makes no click.
    if (damaged) this.kernel.clearSamples();
    else this.lastGood = header;

    const format = this.lastGood ?? header;
    if (!format) return { kind: "nothing" };
    const { sampleRate, channels, samples, mode, emphasis } = format;
    this.kernel.synthesize(channels, samples / SUBBANDS);
    const speakers = channels === 1 ? MONO : PAIR;
    const { buffer } = this.kernel.memory;
    const planes = speakers.map((_, channel) => new Float32Array(buffer, this.kernel.pcmPlane(channel), samples));
    const dualMono = mode === "dual-channel";
    return {
      kind: "sound",
      block: { sampleRate, speakers, planes, dualMono, mixLevels: undefined, emphasis, damaged },
    };
  }

  private readSamples(frame: Uint8Array, header: MpegAudioHeader): boolean {
    const { layer, channels, bound } = header;
    this.input.set(frame);
    if (layer === 1) return this.kernel.readLayer1(frame.length, channels, bound) !== 0;
    return this.kernel.readLayer2(frame.length, channels, bound, allocationTable(header)) !== 0;
  }
}
