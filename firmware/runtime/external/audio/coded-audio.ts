import { ffmpegNeededFor } from "../../../../app/api/decoders.ts";
import type { AudioRequest } from "../../../../hal/ports/decoder.ts";
import type { AudioBlock, AudioCounters } from "../../audio/decoder.ts";
import { FramedDecoder } from "../../audio/framed-decoder.ts";
import { inShortBlocks } from "../../audio/short-blocks.ts";
import type { CodedUnit } from "../coded-unit.ts";
import { formatOf, type Referral, type ReferringCodec } from "./referral.ts";

export interface CodedSound extends CodedUnit<AudioRequest>, Referral {
  /** All that the frame's header says. */
  readonly block: AudioBlock;
}

/** As `AudioDecoder`, but it gives coded frames for the decoder port where its codec refers them there. */
export class CodedAudio {
  private readonly decoder: FramedDecoder;
  private frame: Uint8Array = new Uint8Array();
  private format: string | undefined;
  /** The rest of a long frame. */
  private parts: AudioBlock[] = [];

  constructor(private readonly codec: ReferringCodec) {
    this.decoder = new FramedDecoder({ framing: codec.framing, decode: (frame) => codec.decode((this.frame = frame)) });
  }

  get queuedBytes(): number {
    return this.decoder.queuedBytes;
  }

  get counters(): AudioCounters {
    return this.decoder.counters;
  }

  get unsupported(): string | undefined {
    const { referral } = this.codec;
    return this.decoder.unsupported ?? (referral && !referral.hasCore ? ffmpegNeededFor(referral.name) : undefined);
  }

  push(bytes: Uint8Array, time?: number, afterGap?: boolean): void {
    this.decoder.push(bytes, time, afterGap);
  }

  end(): void {
    this.decoder.end();
  }

  next(): AudioBlock | CodedSound | undefined {
    if (this.parts.length > 0) return this.parts.shift();
    const block = this.decoder.next();
    const { referral } = this.codec;
    if (!block) return undefined;
    if (!referral) return (this.parts = inShortBlocks(block)).shift();
    const format = formatOf(block);
    const fresh = format !== this.format;
    this.format = format;
    const duration = (block.planes[0]?.length ?? 0) / block.sampleRate;
    return { ...referral, bytes: block.damaged ? undefined : this.frame.slice(), entry: true, fresh, duration, block };
  }
}
