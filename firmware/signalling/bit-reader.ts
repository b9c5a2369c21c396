/**
 * Reads syntax elements, most significant bit first. Reading past the end gives zeros and sets `overrun`, which
 * stays set, so a parser reads straight through and checks once.
 */
export class BitReader {
  private offset = 0;
  private failed = false;

  constructor(private readonly data: Uint8Array) {}

  /** In bits from the start. */
  get position(): number {
    return this.offset;
  }

  get bitsLeft(): number {
    return Math.max(0, this.data.length * 8 - this.offset);
  }

  get overrun(): boolean {
    return this.failed;
  }

  /** An unsigned number of up to 53 bits. */
  bits(count: number): number {
    if (count > this.bitsLeft) {
      this.skip(count);
      return 0;
    }
    let value = 0;
    for (let left = count; left > 0;) {
      const inByte = 8 - (this.offset & 7);
      const taken = Math.min(inByte, left);
      const byte = this.data[this.offset >> 3] ?? 0;
      value = value * (1 << taken) + ((byte >> (inByte - taken)) & ((1 << taken) - 1));
      this.offset += taken;
      left -= taken;
    }
    return value;
  }

  flag(): boolean {
    return this.bits(1) === 1;
  }

  skip(bits: number): this {
    if (bits > this.bitsLeft) this.failed = true;
    this.offset += bits;
    return this;
  }

  /** A view of the next `count` bytes, or of as many as there are. The reader must stand on a byte boundary. */
  bytes(count: number): Uint8Array {
    const start = this.offset >> 3;
    this.skip(count * 8);
    return this.data.subarray(start, start + count);
  }

  rest(): Uint8Array {
    return this.bytes(this.bitsLeft >> 3);
  }

  /** Reads a length in bytes from `lengthBits` bits, and gives `parse` a reader of just those bytes. */
  block<T>(lengthBits: number, parse: (body: BitReader) => T): T {
    return parse(new BitReader(this.bytes(this.bits(lengthBits))));
  }

  /** Reads items until the data ends. One that is cut short is left out. */
  untilEnd<T>(readItem: () => T): T[] {
    const items: T[] = [];
    while (this.bitsLeft > 0) {
      const item = readItem();
      if (!this.failed) items.push(item);
    }
    return items;
  }
}
