/** The Audio Data Transport Stream, ISO/IEC 13818-7 clause 6.2. ARIB STD-B32 part 2, appendix 1 explains its CRC. */
import type { CrcRun } from "./aac-block.ts";
import { checkSupport, SAMPLE_RATES } from "./aac-config.ts";
import { AacCore, EarnedCheck } from "./aac-core.ts";
import type { FrameCodec, FrameResult, Framing } from "./frame-codec.ts";

const HEADER_BYTES = 7;
const CRC_BITS = 16;
const CRC_START = 0xffff;
const BLOCK_POSITION_BITS = 16;

export const ADTS_FRAMING: Framing = {
  headerBytes: HEADER_BYTES,
  frameLength(bytes, offset) {
    const byte = (index: number): number => bytes[offset + index] ?? 0;
    // The syncword, either ID, and layer 0.
    if (byte(0) !== 0xff || (byte(1) & 0xf6) !== 0xf0) return 0;
    if (((byte(2) >> 2) & 15) >= SAMPLE_RATES.length) return 0;
    const length = ((byte(3) & 3) << 11) | (byte(4) << 3) | (byte(5) >> 5);
    return length > HEADER_BYTES ? length : 0;
  },
};

export class AdtsCodec implements FrameCodec {
  readonly framing = ADTS_FRAMING;
  private readonly core = new AacCore();
  private readonly crcCheck = new EarnedCheck();

  /** Whether the stream is HE-AAC, as of the last good frame. Only its core is decoded. */
  get hasSbr(): boolean {
    return this.core.hasSbr;
  }

  decode(frame: Uint8Array): FrameResult {
    const { core } = this;
    const bits = core.kernel;
    core.load(frame);
    bits.skipBits(12 + 1 + 2); // syncword, ID, layer
    const isProtected = bits.readBits(1) === 0;
    const objectType = bits.readBits(2) + 1;
    const rateIndex = bits.readBits(4);
    bits.skipBits(1); // private_bit
    const channelConfiguration = bits.readBits(3);
    bits.skipBits(4 + 13 + 11); // copyright, aac_frame_length, adts_buffer_fullness
    const blockCount = bits.readBits(2) + 1;

    const sampleRate = SAMPLE_RATES[rateIndex];
    if (sampleRate === undefined) return core.damaged();
    const refusal = checkSupport(objectType, channelConfiguration);
    if (refusal) return core.refuse(refusal);

    const frameEnd = 8 * frame.length;
    if (isProtected) bits.skipBits(BLOCK_POSITION_BITS * (blockCount - 1));
    const headerCrc = isProtected ? bits.crc16(CRC_START, 0, bits.bitPosition()) : 0;
    const sentCrc = isProtected ? bits.readBits(CRC_BITS) : 0;

    return core.decode(
      { rateIndex, sampleRate, channelConfiguration },
      {
        blockCount,
        open: (index) => (index === blockCount - 1 ? frameEnd : undefined),
        close: ({ crcRuns }) => {
          if (!isProtected) return true;
          // A lone block shares the header's CRC. Where there are several, each is followed by its own.
          if (blockCount === 1) return this.crcCheck.accepts(this.crcOver(crcRuns, headerCrc, frameEnd) === sentCrc);
          const blockPassed = this.crcOver(crcRuns, CRC_START, frameEnd) === bits.readBits(CRC_BITS);
          return this.crcCheck.accepts(blockPassed && headerCrc === sentCrc);
        },
      },
    );
  }

  private crcOver(runs: readonly CrcRun[], initial: number, frameEnd: number): number {
    const { kernel } = this.core;
    return runs.reduce((before, { start, end, count }) => {
      const present = Math.min(count, end - start);
      const crc = kernel.crc16(before, start, start + present);
      // The padding is read from beyond the frame, where all bits are zero.
      return present < count ? kernel.crc16(crc, frameEnd, frameEnd + count - present) : crc;
    }, initial);
  }
}
