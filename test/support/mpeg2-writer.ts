// Writes MPEG-2 and MPEG-1 video whose headers are chosen by the test and whose macroblocks are random.
import { BitWriter } from "./bit-writer.ts";
import { writeFlatSlices, writeRandomSlices } from "./mpeg2-slice-writer.ts";
import { seededRandom } from "./random.ts";

type Pair = [number, number];

const SEQUENCE = {
  width: 64,
  height: 64,
  aspectCode: 2,
  frameRateCode: 3,
  frameRateExtension: [0, 0] as Pair,
  mpeg1: false,
  progressive: false,
  chromaFormat: 1,
  lowDelay: false,
  customMatrices: false,
  scalable: false,
  display: undefined as Pair | undefined,
  colour: undefined as [number, number, number] | undefined,
};

const PICTURE = {
  structure: "frame" as "frame" | "top" | "bottom",
  topFieldFirst: false,
  repeatFirstField: false,
  progressiveFrame: false,
  framePredFrameDct: false,
  concealmentVectors: false,
  nonLinearScale: false,
  intraVlcFormat: false,
  alternateScan: false,
  dcPrecision: 0,
  /** Forward and backward, each horizontal and vertical. */
  fCodes: [
    [3, 3],
    [3, 3],
  ],
  fullPel: false,
  dualPrime: false,
  /** Lets vectors point outside the picture. */
  wildVectors: false,
  /** Leaves out the forward direction, as at the start of a closed group. */
  backwardOnly: false,
  quantMatrixExtension: false,
  panOffsets: [] as Pair[],
  userData: [] as number[][],
  /** Macroblock rows whose slices are left out. */
  missingRows: [] as number[],
  /** For an I-frame that is not random: Y, Cb and Cr of the 8x8 block at each sample position. */
  blocks: undefined as ((x: number, y: number) => number[]) | undefined,
};

export type SequenceOptions = typeof SEQUENCE;
export type PictureOptions = typeof PICTURE & { type: "I" | "P" | "B" };

export class Mpeg2Writer {
  private out = new BitWriter();
  private options = SEQUENCE;
  readonly random;

  constructor(seed = 1) {
    this.random = seededRandom(seed);
  }

  /** The bytes written since the last call. */
  take() {
    const bytes = this.out.finish();
    this.out = new BitWriter();
    return bytes;
  }

  sequence(changes: Partial<SequenceOptions> = {}) {
    const options = (this.options = { ...SEQUENCE, ...changes });
    const { width, height, display, colour, frameRateExtension } = options;
    const out = this.start(0xb3).bits(12, width).bits(12, height).bits(4, options.aspectCode);
    out.bits(4, options.frameRateCode).bits(18, 20000).flag(true).bits(10, 112).flag(false);
    this.matrices(options.customMatrices);
    if (options.mpeg1) return this;
    this.extension(1).bits(8, 0x44).flag(options.progressive).bits(2, options.chromaFormat);
    out
      .bits(2, width >> 12)
      .bits(2, height >> 12)
      .bits(12, 0)
      .flag(true)
      .bits(8, 0)
      .flag(options.lowDelay);
    out.bits(2, frameRateExtension[0]).bits(5, frameRateExtension[1]);
    if (display) {
      this.extension(2)
        .bits(3, 5)
        .flag(colour !== undefined)
        .bytes(colour ?? []);
      out.bits(14, display[0]).flag(true).bits(14, display[1]);
    }
    if (options.scalable) this.extension(5).bits(2, 2).bits(4, 1);
    return this;
  }

  group({ closed = false, brokenLink = false } = {}) {
    this.start(0xb8).bits(12, 0).flag(true).bits(12, 0).flag(closed).flag(brokenLink);
    return this;
  }

  userData(bytes: number[]) {
    this.start(0xb2).bytes(bytes);
    return this;
  }

  picture(type: PictureOptions["type"], temporalReference: number, changes: Partial<PictureOptions> = {}) {
    const options = { ...PICTURE, framePredFrameDct: this.options.progressive || this.options.mpeg1, type, ...changes };
    const directions = "IPB".indexOf(type);
    const out = this.start(0x00)
      .bits(10, temporalReference)
      .bits(3, directions + 1)
      .bits(16, 0xffff);
    for (const [fCode] of options.fCodes.slice(0, directions))
      out.flag(options.fullPel).bits(3, this.options.mpeg1 ? fCode : 7);
    out.flag(false);
    if (!this.options.mpeg1) this.pictureExtensions(options);
    for (const bytes of options.userData) this.userData(bytes);
    if (options.blocks) writeFlatSlices(out, this.options, options);
    else writeRandomSlices(out, this.random, this.options, options);
    return this;
  }

  /** Pictures in coded order, such as "I2 B0 B1": each a type and a temporal reference. */
  pictures(list: string, changes: Partial<PictureOptions> = {}) {
    for (const name of list.split(" ")) this.picture(name[0] as PictureOptions["type"], Number(name.slice(1)), changes);
    return this;
  }

  end() {
    this.start(0xb7);
    return this;
  }

  private pictureExtensions(options: PictureOptions) {
    const out = this.extension(8);
    for (const fCode of options.fCodes.flat()) out.bits(4, fCode);
    out.bits(2, options.dcPrecision).bits(2, { top: 1, bottom: 2, frame: 3 }[options.structure]);
    out.flag(options.topFieldFirst).flag(options.framePredFrameDct).flag(options.concealmentVectors);
    out.flag(options.nonLinearScale).flag(options.intraVlcFormat).flag(options.alternateScan);
    out.flag(options.repeatFirstField).flag(options.progressiveFrame).flag(options.progressiveFrame).flag(false);
    if (options.quantMatrixExtension) {
      this.extension(3);
      this.matrices(true);
      out.bits(2, 0);
    }
    if (options.panOffsets.length > 0) this.extension(7);
    for (const offset of options.panOffsets.flat()) out.bits(16, offset & 0xffff).flag(true);
  }

  /** With `custom`, the intra matrix, the non-intra matrix or both. */
  private matrices(custom: boolean) {
    const loaded = custom ? this.random.integer(1, 3) : 0;
    for (const matrix of [1, 2]) {
      this.out.flag((loaded & matrix) !== 0);
      if (loaded & matrix) this.out.bytes([8, ...Array.from({ length: 63 }, () => this.random.integer(8, 48))]);
    }
  }

  private start(code: number) {
    return this.out.align().bytes([0, 0, 1, code]);
  }

  private extension(identifier: number) {
    return this.start(0xb5).bits(4, identifier);
  }
}
