/** raw_data_block(), ISO/IEC 13818-7 clause 8.2. Audio elements go to the kernel, and the others are read here. */
import { type ChannelElement, type ProgramConfig, readProgramConfig } from "./aac-config.ts";
import { readDynamicRange } from "./aac-dynamic-range.ts";
import type { AacExports, Bits } from "./aac-kernel.ts";
import { channelCount } from "./aac-layout.ts";
import type { Levels } from "./decoder.ts";

export const MAX_CHANNELS = 6;

/** id_syn_ele */
const ELEMENTS = ["SCE", "CPE", "CCE", "LFE", "DSE", "PCE", "FIL", "END"] as const;
const DYNAMIC_RANGE_EXTENSION = 11;
const SBR_EXTENSIONS = [13, 14];

/** How many bits of an audio element the ADTS CRC covers, and how many of the right channel of a pair. */
const ELEMENT_CRC_BITS = 192;
const RIGHT_CHANNEL_CRC_BITS = 128;

/** Bits under the ADTS CRC: `count` of them from `start`, with zeros for those at or beyond `end`. */
export interface CrcRun {
  readonly start: number;
  readonly end: number;
  readonly count: number;
}

export interface RawBlock {
  readonly elements: readonly ChannelElement[];
  readonly program: ProgramConfig | undefined;
  readonly hasSbr: boolean;
  readonly levels: Levels | undefined;
  readonly crcRuns: readonly CrcRun[];
}

/** Reads a block as far as its last byte. Its spectra stay in the kernel. */
export function readRawBlock(kernel: AacExports, rateIndex: number): RawBlock | "damaged" | "too many channels" {
  const origin = kernel.bitPosition();
  const elements: ChannelElement[] = [];
  const crcRuns: CrcRun[] = [];
  let program: ProgramConfig | undefined;
  let fills: Pick<RawBlock, "hasSbr" | "levels"> = { hasSbr: false, levels: undefined };
  const protect = (start: number, count?: number): void => {
    const end = kernel.bitPosition();
    crcRuns.push({ start, end, count: count ?? end - start });
  };

  kernel.startBlock(rateIndex);
  while (kernel.bitsLeft() >= 3) {
    const kind = ELEMENTS[kernel.readBits(3)] ?? "END";
    const start = kernel.bitPosition();
    switch (kind) {
      case "SCE":
      case "CPE":
      case "LFE": {
        const tag = kernel.readBits(4);
        elements.push({ kind, tag });
        if (channelCount(elements) > MAX_CHANNELS) return "too many channels";
        if (!(kind === "CPE" ? kernel.readPair(tag) : kernel.readSingle(tag, Number(kind === "LFE")))) return "damaged";
        protect(start, ELEMENT_CRC_BITS);
        if (kind === "CPE") protect(kernel.rightChannelStart(), RIGHT_CHANNEL_CRC_BITS);
        break;
      }
      case "CCE":
        if (!kernel.readCoupling(kernel.readBits(4))) return "damaged";
        protect(start, ELEMENT_CRC_BITS);
        break;
      case "DSE":
        skipDataStream(kernel, origin);
        protect(start);
        break;
      case "PCE":
        program = readProgramConfig(kernel, origin);
        protect(start);
        break;
      case "FIL":
        fills = { ...fills, ...readFill(kernel) };
        break;
      case "END":
        kernel.alignBits(origin);
        return { elements, program, crcRuns, ...fills };
    }
  }
  return "damaged";
}

function skipDataStream(bits: Bits, origin: number): void {
  bits.skipBits(4); // element_instance_tag
  const aligned = bits.readBits(1);
  let bytes = bits.readBits(8);
  if (bytes === 255) bytes += bits.readBits(8);
  if (aligned) bits.alignBits(origin);
  bits.skipBits(8 * bytes);
}

function readFill(bits: Bits): { hasSbr?: true; levels?: Levels } {
  let bytes = bits.readBits(4);
  if (bytes === 15) bytes += bits.readBits(8) - 1;
  if (bytes === 0) return {};
  const extensionType = bits.peekBits(4);
  if (extensionType === DYNAMIC_RANGE_EXTENSION) {
    const levels = readDynamicRange(Uint8Array.from({ length: bytes }, () => bits.readBits(8)));
    return levels ? { levels } : {};
  }
  bits.skipBits(8 * bytes);
  return SBR_EXTENSIONS.includes(extensionType) ? { hasSbr: true } : {};
}
