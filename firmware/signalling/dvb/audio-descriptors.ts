// The audio descriptors of EN 300 468: clause 6.4.11 and annex D.
import type { BitReader } from "../bit-reader.ts";
import { readCode, type DescriptorType } from "../mpeg/descriptors.ts";

export interface SupplementaryAudio {
  /** mix_type: it is a whole programme, and not an addition to the main sound. */
  readonly complete: boolean;
  /** 0 is the main sound, 1 description, 2 clean audio and 3 spoken subtitles. */
  readonly editorialClassification: number;
  readonly language: string | undefined;
}

export const SUPPLEMENTARY_AUDIO: DescriptorType<SupplementaryAudio> = {
  tag: 0x7f,
  extensionTag: 0x06,
  name: "supplementary audio",
  parse: (body) => ({
    complete: body.skip(8).flag(),
    editorialClassification: body.bits(5),
    language: body.skip(1).flag() ? readCode(body, 3) : undefined,
  }),
};

export interface DvbAc3 {
  /** `serviceType` is a bsmod. `channels` is 0 for mono and 1 for dual mono. */
  readonly component?: { readonly fullService: boolean; readonly serviceType: number; readonly channels: number };
  readonly bsid?: number;
  readonly mainId?: number;
  readonly asvc?: number;
}

/** The enhanced descriptor starts in the same way. */
function parseAc3(body: BitReader): DvbAc3 {
  const [hasComponent, hasBsid, hasMainId, hasAsvc] = [body.flag(), body.flag(), body.flag(), body.flag()];
  body.skip(4);
  return {
    ...(hasComponent && {
      component: { fullService: body.skip(1).flag(), serviceType: body.bits(3), channels: body.bits(3) },
    }),
    ...(hasBsid && { bsid: body.bits(8) }),
    ...(hasMainId && { mainId: body.bits(8) }),
    ...(hasAsvc && { asvc: body.bits(8) }),
  };
}

export const DVB_AC3: DescriptorType<DvbAc3> = { tag: 0x6a, name: "AC-3", parse: parseAc3 };
export const DVB_ENHANCED_AC3: DescriptorType<DvbAc3> = { tag: 0x7a, name: "enhanced AC-3", parse: parseAc3 };
