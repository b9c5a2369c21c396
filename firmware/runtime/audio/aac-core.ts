/** What ADTS and LATM share: from raw blocks to sound, and what to do when a frame is bad. */
import { loadKernel } from "../kernel.ts";
import { MAX_CHANNELS, type RawBlock, readRawBlock } from "./aac-block.ts";
import {
  type AacConfig,
  type ChannelElement,
  type ProgramConfig,
  TOO_MANY_CHANNELS,
  type Unsupported,
  unsupported,
} from "./aac-config.ts";
import type { AacExports } from "./aac-kernel.ts";
import {
  channelCount,
  configuredLayout,
  inferredLayout,
  type Layout,
  programLayout,
  sameElement,
} from "./aac-layout.ts";
import { type Levels, SPEAKERS } from "./decoder.ts";
import type { FrameResult } from "./frame-codec.ts";

const BLOCK_SAMPLES = 1024;
/** After good sound, this many unsupported frames in a row are taken for damage. */
const DOUBTED_FRAMES = 2;
/** A check that has failed this often in a row, on blocks that are otherwise sound, is at fault itself. */
const CHECK_PATIENCE = 16;

/**
 * A check that some encoders fail in every frame, such as the CRC. It counts against a block only while the stream is
 * known to honour it, so that those encoders are still heard.
 */
export class EarnedCheck {
  private credit = 0;

  accepts(passed: boolean): boolean {
    if (passed) this.credit = CHECK_PATIENCE;
    if (passed || this.credit === 0) return true;
    this.credit--;
    return false;
  }
}

/** How a wrapping holds its blocks. */
export interface Wrapping {
  readonly blockCount: number;
  /** Reads whatever stands before a block. Returns the bit position at which the block should end, if it is known. */
  open(index: number): number | undefined;
  /** Reads whatever stands after a block. Returns false if it shows the block to be damaged. */
  close(block: RawBlock): boolean;
}

/** All that a listener would notice a change in, and what it was worked out from. */
interface Format {
  readonly config: AacConfig;
  readonly elements: readonly ChannelElement[];
  readonly program: ProgramConfig | undefined;
  readonly layout: Layout;
}

export class AacCore {
  readonly kernel = loadKernel<AacExports>("aac");
  /** Whether the last good frame had SBR data, or signalled it. */
  hasSbr = false;

  private readonly input = new Uint8Array(this.kernel.memory.buffer, this.kernel.bitInput());
  private readonly fillsItsSpace = new EarnedCheck();
  /** Those of the last good frame. Damage may lie in a header too, so silence takes its shape from these. */
  private format: Format | undefined;
  /** The reference level need not be in every frame, and holds for as long as the channels stay. */
  private levels: Levels | undefined;
  private blockCount = 1;
  private unsupportedRun = 0;
  /** The elements of a block since the last good one that `isStray` turned down. */
  private strayElements: readonly ChannelElement[] = [];

  /** Points the kernel's bit reader at a frame. */
  load(frame: Uint8Array): void {
    this.input.set(frame);
    this.kernel.startBits(frame.length);
  }

  decode(config: AacConfig, wrapping: Wrapping): FrameResult {
    let format: Format | undefined;
    for (let index = 0; index < wrapping.blockCount; index++) {
      const outcome = this.readBlock(config, wrapping, index);
      if (outcome === undefined || "reason" in outcome || (format && !sameOutput(format.layout, outcome.layout))) {
        if (format) return this.conceal(format, index, Math.max(index, this.blockCount));
        return outcome && "reason" in outcome ? this.refuse(outcome) : this.damaged(config, wrapping.blockCount);
      }
      if (!this.format) this.blockCount = wrapping.blockCount;
      this.format = format = outcome;
      this.render(format.layout, index);
    }
    if (!format) return { kind: "nothing" };
    this.blockCount = wrapping.blockCount;
    this.unsupportedRun = 0;
    return this.sound(format, this.blockCount, false);
  }

  /** The answer to a damaged frame. What the frame claims to be is believed only if no good one came before. */
  damaged(claimed?: AacConfig, claimedBlocks = 1): FrameResult {
    if (this.format) return this.conceal(this.format, 0, this.blockCount);
    const layout = claimed && configuredLayout(claimed.channelConfiguration);
    if (!layout) return { kind: "nothing" };
    return this.conceal({ config: claimed, elements: [], program: undefined, layout }, 0, claimedBlocks);
  }

  /** The answer to a frame that claims to be of a kind that is not decoded. */
  refuse(refusal: Unsupported): FrameResult {
    if (this.format && this.unsupportedRun++ < DOUBTED_FRAMES) return this.damaged();
    this.format = undefined;
    this.hasSbr = false;
    return refusal;
  }

  /** Undefined if the block is damaged. */
  private readBlock(config: AacConfig, wrapping: Wrapping, index: number): Format | Unsupported | undefined {
    const end = wrapping.open(index);
    const block = readRawBlock(this.kernel, config.rateIndex);
    if (block === "damaged") return undefined;
    if (block === "too many channels") {
      return config.channelConfiguration === 0 ? unsupported(TOO_MANY_CHANNELS) : undefined;
    }
    if (block.elements.length === 0 || !wrapping.close(block) || !this.reachEnd(end)) return undefined;
    if (this.isStray(config, block.elements)) return undefined;
    const format = this.formatOf(config, block);
    if (!format) return config.channelConfiguration === 0 ? refusalOf(block.elements) : undefined;
    if (!this.kernel.transformBlock()) return undefined;
    this.strayElements = [];
    const kept = this.format && sameOutput(this.format.layout, format.layout) ? this.levels?.dialogueDb : undefined;
    this.levels = { dialogueDb: block.levels?.dialogueDb ?? kept, rangeGain: block.levels?.rangeGain };
    this.hasSbr = block.hasSbr || config.sbr === true;
    return format;
  }

  /** Damage often throws the Huffman decoder out of step, and then the block ends too early or too late. */
  private reachEnd(end: number | undefined): boolean {
    const { kernel } = this;
    if (end === undefined) return kernel.bitsLeft() >= 0;
    const spare = end - kernel.bitPosition();
    if (spare < 0 || spare > kernel.bitsLeft()) return false;
    const isPadding = kernel.peekBits(Math.min(spare, 24)) === 0;
    kernel.skipBits(spare);
    return this.fillsItsSpace.accepts(isPadding);
  }

  /** Damage can swallow whole elements. A new channel count that the header does not announce must come twice. */
  private isStray({ channelConfiguration }: AacConfig, elements: readonly ChannelElement[]): boolean {
    const last = this.format;
    if (channelConfiguration === 0 || last?.config.channelConfiguration !== channelConfiguration) return false;
    if (channelCount(elements) === last.layout.speakers.length || sameElements(elements, this.strayElements))
      return false;
    this.strayElements = elements;
    return true;
  }

  /** A programme configuration is sent only now and then, and holds for as long as the header and elements stay. */
  private formatOf(config: AacConfig, { elements, program: sent }: RawBlock): Format | undefined {
    const last = this.format;
    const sameHeader =
      last?.config.sampleRate === config.sampleRate && last.config.channelConfiguration === config.channelConfiguration;
    const program = sent ?? config.program ?? (sameHeader ? last.program : undefined);
    if (sameHeader && program === last.program && sameElements(elements, last.elements)) return last;

    const programmed = program && config.channelConfiguration === 0 ? programLayout(program, elements) : undefined;
    // The elements overrule the header: some encoders signal mono or stereo and send the other, or dual mono.
    const layout = programmed ?? configuredLayout(config.channelConfiguration, elements) ?? inferredLayout(elements);
    return (
      layout && {
        config,
        elements,
        layout,
        program: programmed || config.channelConfiguration > 0 ? program : undefined,
      }
    );
  }

  private render({ speakers, slots }: Layout, index: number): void {
    this.kernel.acceptBlock();
    speakers.forEach((speaker, plane) =>
      this.kernel.render(slots[plane] ?? 0, SPEAKERS.indexOf(speaker), plane, index),
    );
  }

  /** Blocks before `firstBad` are kept. In the first silent block, the sound before it dies away without a click. */
  private conceal(format: Format, firstBad: number, blockCount: number): FrameResult {
    for (let index = firstBad; index < blockCount; index++) {
      this.kernel.dropBlock();
      format.layout.speakers.forEach((speaker, plane) =>
        this.kernel.renderSilence(SPEAKERS.indexOf(speaker), plane, index),
      );
    }
    return this.sound(format, blockCount, true);
  }

  private sound({ config, layout, program }: Format, blockCount: number, damaged: boolean): FrameResult {
    const { speakers, dualMono } = layout;
    const { buffer } = this.input;
    const planes = speakers.map(
      (_, plane) => new Float32Array(buffer, this.kernel.planeAddress(plane), blockCount * BLOCK_SAMPLES),
    );
    const notes = { dualMono, mixLevels: program?.mixLevels, mixHints: program?.mixHints, levels: this.levels };
    return { kind: "sound", block: { sampleRate: config.sampleRate, speakers, planes, ...notes, damaged } };
  }
}

function sameElements(one: readonly ChannelElement[], other: readonly ChannelElement[]): boolean {
  return one.length === other.length && one.every((element, index) => sameElement(element, other[index]));
}

function sameOutput(one: Layout, other: Layout): boolean {
  return one === other || (one.dualMono === other.dualMono && one.speakers.join() === other.speakers.join());
}

function refusalOf(elements: readonly ChannelElement[]): Unsupported {
  const fullChannels = channelCount(elements.filter(({ kind }) => kind !== "LFE"));
  return unsupported(fullChannels < MAX_CHANNELS ? "AAC with an unknown arrangement of channels" : TOO_MANY_CHANNELS);
}
