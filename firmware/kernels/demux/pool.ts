import { allocate } from "../common/memory";

/** A fixed number of equal blocks, so that opening a filter never grows the memory. */
export class Pool {
  private readonly start: usize;
  private taken: usize = 0;
  /** A list linked through the first word of each block that was given back. */
  private returned: usize = 0;

  constructor(
    private readonly blocks: usize,
    private readonly blockBytes: usize,
  ) {
    this.start = allocate(blocks * blockBytes);
  }

  /** Returns 0 when all are in use. */
  take(): usize {
    const block = this.returned;
    if (block) {
      this.returned = load<usize>(block);
      return block;
    }
    return this.taken < this.blocks ? this.start + this.taken++ * this.blockBytes : 0;
  }

  give(block: usize): void {
    store<usize>(block, this.returned);
    this.returned = block;
  }
}
