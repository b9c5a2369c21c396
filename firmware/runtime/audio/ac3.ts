import { loadKernel } from "../kernel.ts";
import {
  AC3_FRAME_SAMPLES,
  AC3_SYNC_BYTES,
  ac3FrameLength,
  type Ac3Header,
  type Ac3Programme,
  DUAL_MONO_ACMOD,
  EMERGENCY_SERVICE,
  gainOf,
  isEnhancedAc3,
  parseAc3Header,
} from "./ac3-header.ts";
import { type Loudness, type Speaker, SPEAKERS } from "./decoder.ts";
import type { FrameCodec, FrameResult, Framing } from "./frame-codec.ts";
import { DIALOGUE_DBFS } from "./loudness.ts";

interface Ac3Kernel {
  bitInput(): number;
  openFrame(byteCount: number): number;
  setLevel(programme: number, gain: number, followsDynrng: boolean): void;
  startBlocks(headerBits: number, fscod: number, acmod: number, lfeon: boolean): void;
  readBlock(block: number): number;
  dynrngGain(): number;
  muteFrame(): void;
  synthesize(channel: number, speaker: number): void;
  clearOverlap(speaker: number): void;
  pcmPlane(speaker: number): number;
}

const BLOCKS = 6;

/** By acmod, in coded order (A/52 table 5.8). */
const FULL_CHANNELS: readonly (readonly Speaker[])[] = [
  ["FL", "FR"],
  ["FC"],
  ["FL", "FR"],
  ["FL", "FC", "FR"],
  ["FL", "FR", "BC"],
  ["FL", "FC", "FR", "BC"],
  ["FL", "FR", "SL", "SR"],
  ["FL", "FC", "FR", "SL", "SR"],
];

export const AC3_FRAMING: Framing = { headerBytes: AC3_SYNC_BYTES, hasDialnorm: true, frameLength: ac3FrameLength };

/** A/52 sections 7.6 and 7.7. */
function levelOf({ dialnorm, compr }: Ac3Programme, loudness: Loudness): { gain: number; followsDynrng: boolean } {
  if (loudness === "off") return { gain: 1, followsDynrng: false };
  const gain = gainOf(DIALOGUE_DBFS[loudness] - dialnorm);
  if (loudness === "rf" && compr !== undefined) return { gain: gain * compr, followsDynrng: false };
  return { gain, followsDynrng: true };
}

/** AC-3, ATSC A/52. */
export class Ac3Codec implements FrameCodec {
  readonly framing = AC3_FRAMING;
  private readonly kernel = loadKernel<Ac3Kernel>("ac3");
  private readonly input = new Uint8Array(this.kernel.memory.buffer, this.kernel.bitInput());
  private readonly outputs = SPEAKERS.map((speaker, index) => ({
    speaker,
    index,
    plane: new Float32Array(this.kernel.memory.buffer, this.kernel.pcmPlane(index), AC3_FRAME_SAMPLES),
  }));
  private lastGood: Ac3Header | undefined;
  private rangeGain = 1;

  /** A change of `loudness` holds from the next frame. */
  constructor(public loudness: Loudness) {}

  /** The kind of service in the last good frame (A/52 table 5.7): 6 is an emergency message. */
  get bsmod(): number | undefined {
    return this.lastGood?.bsmod;
  }

  /** The level of dialogue in the last good frame, in dBFS. */
  get dialnorm(): number | undefined {
    return this.lastGood?.programmes[0]?.dialnorm;
  }

  /** 2 if the last good frame was Dolby Surround encoded, 1 if it was not, and 0 if it did not say. */
  get dsurmod(): number | undefined {
    return this.lastGood?.dsurmod;
  }

  decode(frame: Uint8Array): FrameResult {
    const bytes = frame.subarray(0, ac3FrameLength(frame, 0));
    this.input.set(bytes);
    const intact = this.kernel.openFrame(bytes.length) !== 0;
    // A damaged bsid can make AC-3 look enhanced.
    if (intact && isEnhancedAc3(bytes, 0)) return { kind: "unsupported", reason: "E-AC-3 sound is not supported" };

    const header = parseAc3Header(bytes);
    const damaged = !intact || !header || !this.readBlocks(header);
    if (damaged) this.kernel.muteFrame();
    else this.lastGood = header;

    const format = this.lastGood ?? header;
    if (!format) return { kind: "nothing" };
    const { sampleRate, acmod, bsmod, mixLevels, mixHints, programmes } = format;
    const dualMono = acmod === DUAL_MONO_ACMOD;
    const levels = { dialogueDb: programmes[0]?.dialnorm, rangeGain: this.rangeGain };
    const notes = { dualMono, mixLevels, mixHints, levels, emergency: bsmod === EMERGENCY_SERVICE };
    return { kind: "sound", block: { sampleRate, ...this.synthesize(format), ...notes, damaged } };
  }

  private readBlocks(header: Ac3Header): boolean {
    header.programmes.forEach((programme, index) => {
      const { gain, followsDynrng } = levelOf(programme, this.loudness);
      this.kernel.setLevel(index, gain, followsDynrng);
    });
    this.kernel.startBlocks(header.lengthBits, header.fscod, header.acmod, header.lfeon);
    let lowest = Infinity;
    for (let block = 0; block < BLOCKS; block++) {
      if (!this.kernel.readBlock(block)) return false;
      lowest = Math.min(lowest, this.kernel.dynrngGain());
    }
    this.rangeGain = lowest;
    return true;
  }

  private synthesize({ acmod, lfeon }: Ac3Header): { speakers: Speaker[]; planes: Float32Array[] } {
    const full = FULL_CHANNELS[acmod] ?? [];
    const speakers: Speaker[] = [];
    const planes: Float32Array[] = [];
    for (const { speaker, index, plane } of this.outputs) {
      const channel = speaker === "LFE" && lfeon ? full.length : full.indexOf(speaker);
      if (channel < 0) {
        this.kernel.clearOverlap(index);
        continue;
      }
      this.kernel.synthesize(channel, index);
      speakers.push(speaker);
      planes.push(plane);
    }
    return { speakers, planes };
  }
}
