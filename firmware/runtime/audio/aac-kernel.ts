/** The kernel's bit reader. Past the end of the frame, bits read as zero and `bitsLeft` is negative. */
export interface Bits {
  /** Up to 31 bits. */
  readBits(count: number): number;
  peekBits(count: number): number;
  skipBits(count: number): void;
  /** Moves on to a whole number of bytes after the position `origin`. */
  alignBits(origin: number): void;
  bitPosition(): number;
  bitsLeft(): number;
}

/** The exports of aac.kernel.ts, where each is described. Truth values cross as 0 and 1. */
export interface AacExports extends Bits {
  bitInput(): number;
  startBits(byteCount: number): void;
  crc16(crc: number, from: number, to: number): number;
  startBlock(rateIndex: number): void;
  readSingle(tag: number, isLfe: number): number;
  readPair(tag: number): number;
  readCoupling(tag: number): number;
  rightChannelStart(): number;
  transformBlock(): number;
  acceptBlock(): void;
  render(slot: number, speaker: number, plane: number, index: number): void;
  dropBlock(): void;
  renderSilence(speaker: number, plane: number, index: number): void;
  planeAddress(plane: number): number;
}
