/** Writes syntax elements, most significant bit first. */
export class BitWriter {
  private readonly written: number[] = [];
  length = 0;

  bits(count: number, value: number) {
    for (let bit = count - 1; bit >= 0; bit--, this.length++) {
      if (this.length % 8 === 0) this.written.push(0);
      this.written[this.length >> 3] |= (Math.floor(value / 2 ** bit) & 1) << (7 - (this.length % 8));
    }
    return this;
  }

  flag(value: boolean) {
    return this.bits(1, value ? 1 : 0);
  }

  /** A code word as a standard prints it, such as "0000 11". */
  code(digits: string) {
    for (const digit of digits.replaceAll(" ", "")) this.bits(1, Number(digit));
    return this;
  }

  bytes(values: Iterable<number>) {
    for (const value of values) this.bits(8, value);
    return this;
  }

  /** Pads with zeros to the next byte. */
  align() {
    return this.bits(-this.length & 7, 0);
  }

  finish() {
    return Uint8Array.from(this.written);
  }
}
