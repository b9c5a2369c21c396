import type { AudioRequest } from "../../../../hal/ports/decoder.ts";
import type { FrameCodec } from "../../audio/frame-codec.ts";

/** That a frame is for the decoder port. */
export interface Referral {
  readonly request: AudioRequest;
  readonly name: string;
  /** The block that came with it holds the frame's core, which is better than nothing. Otherwise it is silent. */
  readonly hasCore: boolean;
  /** For each plane that the port gives. The first serves for any that are not listed. */
  readonly gains: readonly number[];
}

/** A codec that cannot decode every frame in full. */
export interface ReferringCodec extends FrameCodec {
  /** For the frame that last gave sound. */
  readonly referral?: Referral;
}

export const formatOf = ({ sampleRate, speakers }: { sampleRate: number; speakers: readonly string[] }): string =>
  [sampleRate, ...speakers].join();
