import { AC3_FRAME_SAMPLES, gainOf, isEnhancedAc3 } from "../../audio/ac3-header.ts";
import { AC3_FRAMING, Ac3Codec } from "../../audio/ac3.ts";
import type { Loudness } from "../../audio/decoder.ts";
import type { FrameResult } from "../../audio/frame-codec.ts";
import { DIALOGUE_DBFS } from "../../audio/loudness.ts";
import { parseEac3Header, type Eac3Header } from "./eac3-header.ts";
import type { Referral, ReferringCodec } from "./referral.ts";

const COMPRESSION = { off: "none", line: "dynrng", rf: "compr" } as const;
const SILENCE = new Float32Array(AC3_FRAME_SAMPLES);

/** Decodes AC-3 frames and refers E-AC-3 frames to the decoder port, whichever the stream was said to be. */
export class AnyAc3 implements ReferringCodec {
  readonly framing = AC3_FRAMING;
  referral: Referral | undefined;
  private readonly plain: Ac3Codec;
  /** That of the last good frame, if it was enhanced. */
  private enhanced: Eac3Header | undefined;

  constructor(private readonly loudness: Loudness) {
    this.plain = new Ac3Codec(loudness);
  }

  decode(frame: Uint8Array): FrameResult {
    // The plain codec refuses only enhanced frames whose CRC is right.
    const result = this.plain.decode(frame);
    const header = isEnhancedAc3(frame, 0) ? parseEac3Header(frame) : undefined;
    if (header && !header.main) return { kind: "nothing" };
    if (result.kind === "unsupported") return header ? this.refer(header, false) : { kind: "nothing" };
    const good = result.kind === "sound" && !result.block.damaged;
    if (this.enhanced && !good) return this.refer(this.enhanced, true);
    this.enhanced = this.referral = undefined;
    return result;
  }

  private refer(header: Eac3Header, damaged: boolean): FrameResult {
    const { loudness } = this;
    const { sampleRate, speakers, dualMono, mixLevels, mixHints, samples, dialnorms } = header;
    this.enhanced = header;
    this.referral = {
      request: { codec: "eac3", compression: COMPRESSION[loudness] },
      name: "E-AC-3 sound",
      hasCore: false,
      gains: dialnorms.map((dialnorm) => (loudness === "off" ? 1 : gainOf(DIALOGUE_DBFS[loudness] - dialnorm))),
    };
    const planes = speakers.map(() => SILENCE.subarray(0, samples));
    const notes = { dualMono, mixLevels, mixHints, levels: { dialogueDb: dialnorms[0] } };
    return { kind: "sound", block: { sampleRate, speakers, planes, ...notes, damaged } };
  }
}
