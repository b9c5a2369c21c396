// The Standard Compression Scheme for Unicode (Unicode Technical Standard 6), which is mode 0x3E of a multiple string.
import { BitReader } from "../bit-reader.ts";

const WINDOW_SIZE = 0x80;
const STATIC_WINDOWS = [0x0000, 0x0080, 0x0100, 0x0300, 0x2000, 0x2080, 0x2100, 0x3000];
const INITIAL_WINDOWS = [0x0080, 0x00c0, 0x0400, 0x0600, 0x0900, 0x3040, 0x30a0, 0xff00];
const FIRST_SPECIAL_OFFSET = 0xf9;
const SPECIAL_OFFSETS = [0x00c0, 0x0250, 0x0370, 0x0530, 0x3040, 0x30a0, 0xff60];

// Tags of the single-byte mode, then of the Unicode mode. Those that end in 0 are the first of eight, one per window.
const [SQ0, SDX, SQU, SCU, SC0, SD0] = [0x01, 0x0b, 0x0e, 0x0f, 0x10, 0x18];
const [UC0, UD0, UQU, UDX] = [0xe0, 0xe8, 0xf0, 0xf1];

function windowOffset(index: number): number {
  return SPECIAL_OFFSETS[index - FIRST_SPECIAL_OFFSET] ?? index * WINDOW_SIZE + (index < 0x68 ? 0 : 0xac00);
}

const inGroup = (tag: number, first: number): boolean => tag >= first && tag < first + 8;

class ScsuReader {
  private readonly windows = [...INITIAL_WINDOWS];
  private active = 0;
  private unicodeMode = false;

  constructor(private readonly input: BitReader) {}

  /** A code point or a surrogate; undefined for a tag that only changes the state. */
  next(): number | undefined {
    const byte = this.input.bits(8);
    return this.unicodeMode ? this.inUnicodeMode(byte) : this.inSingleByteMode(byte);
  }

  private inSingleByteMode(byte: number): number | undefined {
    if (byte === SQU) return this.input.bits(16);
    if (inGroup(byte, SQ0)) return this.fromWindow(byte - SQ0, this.input.bits(8));
    if (byte === SCU) this.unicodeMode = true;
    else if (byte === SDX) this.selectExtended();
    else if (inGroup(byte, SC0)) this.select(byte - SC0);
    else if (inGroup(byte, SD0)) this.select(byte - SD0, windowOffset(this.input.bits(8)));
    else return byte < WINDOW_SIZE ? byte : this.fromWindow(this.active, byte);
    return undefined;
  }

  private inUnicodeMode(byte: number): number | undefined {
    if (byte === UQU) return this.input.bits(16);
    if (byte === UDX) this.selectExtended();
    else if (inGroup(byte, UC0)) this.select(byte - UC0);
    else if (inGroup(byte, UD0)) this.select(byte - UD0, windowOffset(this.input.bits(8)));
    else return (byte << 8) | this.input.bits(8);
    return undefined;
  }

  private fromWindow(window: number, byte: number): number {
    return ((byte < WINDOW_SIZE ? STATIC_WINDOWS : this.windows)[window] ?? 0) + (byte % WINDOW_SIZE);
  }

  private select(window: number, offset?: number): void {
    if (offset !== undefined) this.windows[window] = offset;
    this.active = window;
    this.unicodeMode = false;
  }

  private selectExtended(): void {
    this.select(this.input.bits(3), 0x10000 + this.input.bits(13) * WINDOW_SIZE);
  }
}

export function decodeScsu(bytes: Uint8Array): string {
  const input = new BitReader(bytes);
  const reader = new ScsuReader(input);
  return String.fromCodePoint(...input.untilEnd(() => reader.next()).filter((code) => code !== undefined));
}
