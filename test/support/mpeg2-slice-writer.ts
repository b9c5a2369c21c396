// Random slices that use every macroblock type, prediction mode and code that the picture's headers allow.
import * as tables from "../../firmware/kernels/video/code-tables.ts";
import type { BitWriter } from "./bit-writer.ts";
import type { PictureOptions, SequenceOptions } from "./mpeg2-writer.ts";
import type { seededRandom } from "./random.ts";

const { FORWARD, BACKWARD, PATTERN, INTRA, QUANT } = tables;
const TYPES = {
  I: { flags: tables.I_TYPES, codes: tables.I_TYPE_CODES },
  P: { flags: tables.P_TYPES, codes: tables.P_TYPE_CODES },
  B: { flags: tables.B_TYPES, codes: tables.B_TYPE_CODES },
};
const RUNS_AND_LEVELS = tables.LEVELS_BY_RUN.flatMap((count, run) =>
  Array.from({ length: count }, (_, index) => [run, index + 1]),
);
/** Keeps a block's coefficients in the range of real pictures, outside which transforms may differ. */
const BLOCK_BUDGET = 1400;
const LARGEST_WEIGHT = 83;

type Random = ReturnType<typeof seededRandom>;

export function writeRandomSlices(out: BitWriter, random: Random, sequence: SequenceOptions, picture: PictureOptions) {
  const writer = new SliceWriter(out, random, sequence, picture);
  const { columns, rows } = writer;
  for (let address = 0; address < columns * rows;) {
    const limit = sequence.mpeg1 ? columns * rows : columns * (Math.floor(address / columns) + 1);
    const end = random.fraction() < 0.6 ? limit : random.integer(address + 1, limit);
    if (!picture.missingRows.includes(Math.floor(address / columns))) writer.slice(address, end);
    address = end;
  }
}

/** An I-frame of flat blocks. */
export function writeFlatSlices(
  out: BitWriter,
  { width, height, progressive }: SequenceOptions,
  picture: PictureOptions,
) {
  for (let y = 0; y < (progressive ? height : 32 * Math.ceil(height / 32)); y += 16) {
    out
      .align()
      .bytes([0, 0, 1, y / 16 + 1])
      .bits(5, 1)
      .flag(false);
    const predictors = [128, 128, 128];
    for (let x = 0; x < width; x += 16) {
      out.code(picture.framePredFrameDct ? "1 1" : "1 1 0");
      for (let block = 0; block < 6; block++) {
        const component = Math.max(0, block - 3);
        const level = picture.blocks(x + 8 * (block & 1), y + 4 * (block & 2))[component];
        writeDc(out, component, level - predictors[component]).code(tables.TABLE_ZERO_END_OF_BLOCK);
        predictors[component] = level;
      }
    }
  }
}

function writeDc(out: BitWriter, component: number, difference: number) {
  const size = 32 - Math.clz32(Math.abs(difference));
  out.code((component ? tables.CHROMA_DC_SIZE_CODES : tables.LUMA_DC_SIZE_CODES)[size]);
  return out.bits(size, difference < 0 ? difference + 2 ** size - 1 : difference);
}

class SliceWriter {
  readonly columns;
  readonly rows;
  private readonly inField;
  private scaleCode = 1;
  private dcPredictors = [0, 0, 0];
  /** By direction, vector and axis. */
  private predictors: number[][][] = [];

  constructor(
    private readonly out: BitWriter,
    private readonly random: Random,
    private readonly sequence: SequenceOptions,
    private readonly picture: PictureOptions,
  ) {
    const { width, height, progressive, mpeg1 } = sequence;
    this.inField = picture.structure !== "frame";
    this.columns = Math.ceil(width / 16);
    this.rows = progressive || mpeg1 ? Math.ceil(height / 16) : Math.ceil(height / 32) * (this.inField ? 1 : 2);
  }

  slice(first: number, end: number) {
    this.out.align().bytes([0, 0, 1, Math.floor(first / this.columns) + 1]);
    this.quantiser();
    if (this.random.fraction() < 0.2) this.out.flag(true).bits(8, 0);
    this.out.flag(false);
    this.resetVectors();
    this.resetDc();
    for (let address = first, increment = (first % this.columns) + 1; address < end; address += increment) {
      if (this.sequence.mpeg1 && this.random.fraction() < 0.1) this.out.code(tables.ADDRESS_INCREMENT_CODES[34]);
      for (; increment > 33; increment -= 33) this.out.code(tables.ADDRESS_INCREMENT_CODES[33]);
      this.out.code(tables.ADDRESS_INCREMENT_CODES[increment - 1]);
      const type = this.macroblock(address);
      const wanted = this.random.fraction() < 0.2 ? this.random.integer(1, this.columns) : 1;
      for (
        increment = 1;
        increment < wanted && address + increment < end - 1 && this.maySkip(address + increment, type);
      )
        increment++;
      if (increment > 1) this.resetDc();
      if (increment > 1 && this.picture.type === "P") this.resetVectors();
    }
  }

  private maySkip(address: number, previousType: number) {
    if (this.picture.type !== "B") return this.picture.type === "P";
    // FFmpeg takes a skipped macroblock's whole-sample vector for one in half samples, so it cannot judge these.
    if (this.picture.fullPel) return false;
    const room = this.room(address, 0, 16, false);
    const fits = (direction: number) =>
      this.predictors[direction][0].every((value, axis) => value >= room[axis][0] && value <= room[axis][1]);
    return !(previousType & INTRA) && (!(previousType & FORWARD) || fits(0)) && (!(previousType & BACKWARD) || fits(1));
  }

  private macroblock(address: number) {
    const { out, random, picture, inField } = this;
    const { flags, codes } = TYPES[picture.type];
    const type = this.pick(flags.filter((flag) => !(picture.backwardOnly && flag & FORWARD)));
    out.code(codes[flags.indexOf(type)]);
    let motionType = 2;
    if (!picture.framePredFrameDct) {
      const inside = this.room(address, 0, 16, false).every(([low, high]) => low < 0 && high > 0);
      motionType = random.integer(1, picture.dualPrime && (inside || picture.wildVectors) ? 3 : 2);
      if (type & (FORWARD | BACKWARD)) out.bits(2, motionType);
      if (!inField && type & (INTRA | PATTERN)) out.bits(1, random.integer(0, 1));
    }
    if (type & QUANT) this.quantiser();
    if (type & FORWARD) this.vectors(address, 0, motionType);
    if (type & BACKWARD) this.vectors(address, 1, motionType);
    if (type & INTRA && picture.concealmentVectors) {
      this.vectors(address, 0, inField ? 1 : 2);
      out.flag(true);
    } else if (!(type & (FORWARD | BACKWARD))) {
      this.resetVectors();
    }

    if (type & INTRA) for (const component of [0, 0, 0, 0, 1, 2]) this.intraBlock(component);
    else this.resetDc();
    if (type & PATTERN) {
      const pattern = random.integer(1, 63);
      out.code(tables.BLOCK_PATTERN_CODES[pattern]);
      for (let left = pattern; left; left &= left - 1) this.coefficients(false);
    }
    return type;
  }

  /** For each axis, the least and greatest vector that keeps an area of a macroblock inside the picture. */
  private room(address: number, top: number, height: number, fieldOfFrame: boolean) {
    if (this.picture.wildVectors)
      return [
        [-4096, 4095],
        [-4096, 4095],
      ];
    const unit = this.picture.fullPel ? 1 : 2;
    const lines = fieldOfFrame ? 8 : 16;
    const [x, y] = [16 * (address % this.columns), lines * Math.floor(address / this.columns) + top];
    return [
      [-unit * x, unit * (16 * this.columns - 16 - x)],
      [-unit * y, unit * (lines * this.rows - height - y)],
    ];
  }

  private vectors(address: number, direction: number, motionType: number) {
    const dualPrime = motionType === 3;
    const count = motionType === (this.inField ? 2 : 1) ? 2 : 1;
    const fieldOfFrame = !this.inField && motionType !== 2;
    const predictors = this.predictors[direction];
    for (let index = 0; index < count; index++) {
      if (!dualPrime && (this.inField || fieldOfFrame)) this.out.bits(1, this.random.integer(0, 1));
      const room = this.room(address, this.inField ? 8 * index : 0, count === 2 || fieldOfFrame ? 8 : 16, fieldOfFrame);
      for (const axis of [0, 1]) {
        const fCode = this.picture.fCodes[direction][axis];
        const shift = fieldOfFrame && axis === 1 ? 1 : 0;
        const reach = Math.min((8 << fCode) >> shift, dualPrime ? 8 : Infinity);
        const value = this.random.integer(Math.max(room[axis][0], -reach), Math.min(room[axis][1], reach - 1));
        this.vectorDifference(value - (predictors[index][axis] >> shift), fCode - 1);
        predictors[index][axis] = value << shift;
        if (dualPrime) this.out.code(this.pick(["0", "10", "11"]));
      }
    }
    if (count === 1) predictors[1] = [...predictors[0]];
  }

  private vectorDifference(difference: number, residualBits: number) {
    const range = 32 << residualBits;
    const wrapped = ((difference + range / 2) & (range - 1)) - range / 2;
    const size = Math.abs(wrapped) - 1;
    this.out.code(tables.MOTION_CODES[(size >> residualBits) + 1]);
    if (wrapped !== 0) this.out.flag(wrapped < 0).bits(residualBits, size);
  }

  private intraBlock(component: number) {
    const highest = (256 << this.picture.dcPrecision) - 1;
    const step = 2 ** this.random.integer(0, 11);
    const level = Math.min(Math.max(this.dcPredictors[component] + this.random.integer(-step, step), 0), highest);
    const difference = level - this.dcPredictors[component];
    this.dcPredictors[component] = level;
    writeDc(this.out, component, difference);
    this.coefficients(true);
  }

  private coefficients(intra: boolean) {
    const { out, random } = this;
    const tableOne = intra && this.picture.intraVlcFormat;
    const step = ((this.picture.nonLinearScale && this.scaleCode > 16 ? 4 : 2) * this.scaleCode * LARGEST_WEIGHT) / 16;
    let budget = BLOCK_BUDGET;
    let place = intra ? 0 : -1;
    for (let tries = random.integer(0, 8); tries > 0 || place < 0; tries--) {
      const escape = random.fraction() < 0.15;
      const entry = random.fraction() < 0.2 ? 0 : random.integer(0, RUNS_AND_LEVELS.length - 1);
      const [run, level] = escape ? [random.integer(0, 63), random.integer(1, 255)] : RUNS_AND_LEVELS[entry];
      if (place + run + 1 > 63 || (level + 1) * step > budget) continue;
      const negative = random.fraction() < 0.5;
      if (escape) this.escape(run, negative ? -level : level);
      else if (place < 0 && entry === 0) out.code("1").flag(negative);
      else out.code((tableOne ? tables.TABLE_ONE_CODES : tables.TABLE_ZERO_CODES)[entry]).flag(negative);
      place += run + 1;
      budget -= (level + 1) * step;
    }
    out.code(tableOne ? tables.TABLE_ONE_END_OF_BLOCK : tables.TABLE_ZERO_END_OF_BLOCK);
  }

  private escape(run: number, level: number) {
    this.out.code(tables.ESCAPE_CODE).bits(6, run);
    if (!this.sequence.mpeg1) this.out.bits(12, level & 0xfff);
    else if (Math.abs(level) < 128) this.out.bits(8, level & 0xff);
    else this.out.bits(8, level < 0 ? 0x80 : 0).bits(8, level & 0xff);
  }

  private quantiser() {
    this.scaleCode = this.random.integer(1, this.pick([2, 31]));
    this.out.bits(5, this.scaleCode);
  }

  private resetVectors() {
    this.predictors = [0, 1].map(() => [0, 1].map(() => [0, 0]));
  }

  private resetDc() {
    this.dcPredictors.fill(128 << this.picture.dcPrecision);
  }

  private pick<Item>(items: Item[]) {
    return items[this.random.integer(0, items.length - 1)];
  }
}
