import type { FrameCodec, FrameResult, Framing } from "../../audio/frame-codec.ts";
import { formatOf, type Referral, type ReferringCodec } from "./referral.ts";

/** SBR doubles the rate, so a core faster than this is seldom a core. */
export const FASTEST_CORE_RATE = 24000;
/** While the format stays, this many good frames in a row must say that SBR has come or gone. */
const CHANGE_FRAMES = 4;

/** Decodes AAC-LC, and refers frames with SBR or parametric stereo to the decoder port. */
export class AnyAac implements ReferringCodec {
  readonly framing: Framing;
  private format: string | undefined;
  private extended = false;
  private dissent = 0;

  constructor(
    private readonly codec: "aac-adts" | "aac-latm",
    private readonly core: FrameCodec & { readonly hasSbr: boolean },
  ) {
    this.framing = core.framing;
  }

  get referral(): Referral | undefined {
    if (!this.extended) return undefined;
    return { request: { codec: this.codec, compression: "none" }, name: "HE-AAC sound", hasCore: true, gains: [1] };
  }

  decode(frame: Uint8Array): FrameResult {
    const result = this.core.decode(frame);
    if (result.kind !== "sound") return result;
    const { block } = result;
    // Until a good frame has come, the rate of the silence that would stand for a bad one may be in doubt.
    if (block.damaged) return !this.format && block.sampleRate <= FASTEST_CORE_RATE ? { kind: "nothing" } : result;
    const format = formatOf(block);
    this.dissent = this.core.hasSbr === this.extended ? 0 : this.dissent + 1;
    if (format !== this.format || this.dissent >= CHANGE_FRAMES) [this.extended, this.dissent] = [this.core.hasSbr, 0];
    this.format = format;
    return result;
  }
}
