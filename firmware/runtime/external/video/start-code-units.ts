const START_CODE = Buffer.from([0, 0, 1]);
/** More than any level allows for a whole picture. */
export const MOST_PICTURE_BYTES = 16 * 1024 * 1024;

/** Each costs memory, however short it is. */
const MOST_PIECES = 128 * 1024;

export function withStartCodes(units: readonly Uint8Array[]): Uint8Array {
  return Buffer.concat(units.flatMap((unit) => [START_CODE, unit]));
}

/** Cuts a stream at each 00 00 01 into whole units. */
export class StartCodeUnits {
  /** How many bytes have been pushed. */
  position = 0;
  private open: { readonly position: number; readonly pieces: Uint8Array[]; length: number } | undefined;
  /** The last two bytes, in which a start code may have begun. */
  private tail: Buffer = Buffer.alloc(0);

  /** A unit becomes the taker's, without its start code. `position` is that of its first byte. */
  constructor(private readonly take: (unit: Uint8Array, position: number) => void) {}

  /** The caller must leave the bytes unchanged. */
  push(pushed: Uint8Array): void {
    const bytes = Buffer.from(pushed.buffer, pushed.byteOffset, pushed.length);
    const seam = Buffer.concat([this.tail, bytes.subarray(0, START_CODE.length - 1)]);
    const straddling = seam.indexOf(START_CODE);
    const endOfCode = (from: number): number => {
      const at = bytes.indexOf(START_CODE, from);
      return at < 0 ? at : at + START_CODE.length;
    };
    let from = 0;
    const first = straddling < 0 ? endOfCode(0) : straddling + START_CODE.length - this.tail.length;
    for (let end = first; end >= 0; end = endOfCode(from)) {
      this.gather(bytes.subarray(from, end));
      this.close(START_CODE.length);
      this.open = { position: this.position + end, pieces: [], length: 0 };
      from = end;
    }
    this.gather(bytes.subarray(from));
    this.tail = (bytes.length < START_CODE.length ? seam : bytes).subarray(1 - START_CODE.length);
    this.position += bytes.length;
  }

  /** The bytes stop here, for a gap or for good. */
  cut(): void {
    this.close(0);
    this.tail = Buffer.alloc(0);
  }

  private gather(piece: Uint8Array): void {
    if (!this.open) return;
    this.open.pieces.push(piece);
    this.open.length += piece.length;
    if (this.open.length > MOST_PICTURE_BYTES || this.open.pieces.length > MOST_PIECES) this.open = undefined;
  }

  private close(surplus: number): void {
    const { open } = this;
    this.open = undefined;
    if (open && open.length > surplus) this.take(Buffer.concat(open.pieces, open.length - surplus), open.position);
  }
}
