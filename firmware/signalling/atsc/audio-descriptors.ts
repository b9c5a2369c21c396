// The audio descriptors of ATSC A/52 annexes A and G, as A/53 part 3 clause 6.8.1 and A/65 use them.
import type { BitReader } from "../bit-reader.ts";
import { readCode, type DescriptorType } from "../mpeg/descriptors.ts";

const BIT_RATES_KBPS = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640];
const DUAL_MONO = 0;
/** Values of bsmod from here on are associated services, not main ones. */
const FIRST_ASSOCIATED = 2;

interface Ac3Options {
  langcod?: number;
  langcod2?: number;
  mainId?: number;
  priority?: number;
  asvcFlags?: number;
  text?: string;
  language?: string;
  language2?: string;
}

export interface Ac3Audio extends Readonly<Ac3Options> {
  readonly sampleRateCode: number;
  readonly bsid: number;
  readonly bitRateIsLimit: boolean;
  readonly bitRateKbps: number | undefined;
  readonly surroundMode: number;
  readonly bsmod: number;
  readonly numChannels: number;
  readonly fullService: boolean;
}

/** The descriptor may end after any of these groups of fields. */
function readAc3Options(body: BitReader, bsmod: number, numChannels: number): Ac3Options {
  const options: Ac3Options = {};
  const more = (): boolean => body.bitsLeft > 0;
  if (more()) options.langcod = body.bits(8);
  if (more() && numChannels === DUAL_MONO) options.langcod2 = body.bits(8);
  if (more() && bsmod < FIRST_ASSOCIATED) {
    options.mainId = body.bits(3);
    options.priority = body.bits(2);
    body.skip(3);
  } else if (more()) options.asvcFlags = body.bits(8);
  if (more()) {
    const [length, latin] = [body.bits(7), body.flag()];
    options.text = new TextDecoder(latin ? "latin1" : "utf-16be").decode(body.bytes(length)).replace(/\p{Cc}/gu, "");
  }
  if (more()) {
    const [hasLanguage, hasLanguage2] = [body.flag(), body.flag()];
    body.skip(6);
    if (hasLanguage) options.language = readCode(body, 3);
    if (hasLanguage2) options.language2 = readCode(body, 3);
  }
  return options;
}

export const AC3_AUDIO: DescriptorType<Ac3Audio> = {
  tag: 0x81,
  name: "AC-3 audio",
  parse(body) {
    const fixed = {
      sampleRateCode: body.bits(3),
      bsid: body.bits(5),
      bitRateIsLimit: body.flag(),
      bitRateKbps: BIT_RATES_KBPS[body.bits(5)],
      surroundMode: body.bits(2),
      bsmod: body.bits(3),
      numChannels: body.bits(4),
      fullService: body.flag(),
    };
    return { ...fixed, ...readAc3Options(body, fixed.bsmod, fixed.numChannels) };
  },
};

export interface Eac3Audio {
  readonly mixInfoExists: boolean;
  readonly fullService: boolean;
  readonly audioServiceType: number;
  readonly numberOfChannels: number;
  readonly bsid?: number;
  readonly priority?: number;
  readonly mainId?: number;
  readonly asvc?: number;
  readonly language?: string;
  readonly language2?: string;
  /** Independent substreams 1 to 3, where present. */
  readonly substreams?: readonly { readonly id: number; readonly type: number; readonly language?: string }[];
}

export const EAC3_AUDIO: DescriptorType<Eac3Audio> = {
  tag: 0xcc,
  name: "E-AC-3 audio",
  parse(body) {
    const [hasBsid, hasMainId, hasAsvc, mixInfoExists] = [body.skip(1).flag(), body.flag(), body.flag(), body.flag()];
    const substreamIds = [1, 2, 3].filter(() => body.flag());
    const fixed = {
      mixInfoExists,
      fullService: body.skip(1).flag(),
      audioServiceType: body.bits(3),
      numberOfChannels: body.bits(3),
    };
    if (body.bitsLeft === 0) return fixed;
    const [hasLanguage, hasLanguage2, bsid] = [body.flag(), body.flag(), body.skip(1).bits(5)];
    const service = {
      ...(hasBsid && { bsid }),
      ...(hasMainId && { priority: body.skip(3).bits(2), mainId: body.bits(3) }),
      ...(hasAsvc && { asvc: body.bits(8) }),
    };
    const substreams = substreamIds.map((id) => ({ id, type: body.bits(8) }));
    return {
      ...fixed,
      ...service,
      ...(hasLanguage && { language: readCode(body, 3) }),
      ...(hasLanguage2 && { language2: readCode(body, 3) }),
      substreams: substreams.map((each) => (body.bitsLeft > 0 ? { ...each, language: readCode(body, 3) } : each)),
    };
  },
};
