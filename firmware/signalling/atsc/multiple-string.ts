// Multiple string structure, ATSC A/65 clause 6.10.
import type { BitReader } from "../bit-reader.ts";
import { isUtf8 } from "../dvb/unmarked.ts";
import { readCode } from "../mpeg/descriptors.ts";
import { DESCRIPTION_TREES, TITLE_TREES } from "./huffman-tables.ts";
import { decodeHuffman } from "./huffman.ts";
import { decodeScsu } from "./scsu.ts";
import { readCounted } from "./syntax.ts";

/** The same text in any number of languages. */
export type MultipleString = readonly LanguageString[];

export interface LanguageString {
  /** ISO 639-2. */
  readonly language: string;
  readonly text: string;
}

const COMPRESSION = { none: 0x00, title: 0x01, description: 0x02 };
/** A mode up to `lastPage` is the upper byte of each character's code point. */
const MODE = { latin1: 0x00, lastPage: 0x33, scsu: 0x3e, utf16: 0x3f, korean: 0x48 };

interface Segment {
  readonly compressionType: number;
  readonly mode: number;
  readonly bytes: Uint8Array;
}

/** Windows-1252 from 0x91 on, where Latin-1 has control codes. */
const WINDOWS_PUNCTUATION = "‘’“”•–—";
const FIRST_WINDOWS_PUNCTUATION = 0x91;

/** Stations pass their listings on as they come, in UTF-8 or Windows-1252. */
function decodeLatin1(bytes: Uint8Array): string {
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes, { stream: true });
  const characterOf = (byte: number): string =>
    WINDOWS_PUNCTUATION[byte - FIRST_WINDOWS_PUNCTUATION] ?? String.fromCharCode(byte);
  return Array.from(bytes, characterOf).join("");
}

/** Empty for a compression or mode that is reserved, private or Taiwan's. */
function decodeSegment({ compressionType, mode, bytes }: Segment): string {
  if (compressionType === COMPRESSION.title) return decodeHuffman(bytes, TITLE_TREES);
  if (compressionType === COMPRESSION.description) return decodeHuffman(bytes, DESCRIPTION_TREES);
  if (compressionType !== COMPRESSION.none) return "";
  if (mode === MODE.latin1) return decodeLatin1(bytes);
  if (mode <= MODE.lastPage) return Array.from(bytes, (byte) => String.fromCharCode((mode << 8) | byte)).join("");
  if (mode === MODE.scsu) return decodeScsu(bytes);
  if (mode === MODE.utf16) return new TextDecoder("utf-16be").decode(bytes);
  return mode === MODE.korean ? new TextDecoder("euc-kr").decode(bytes) : "";
}

/** A segment holds 255 bytes at most, so long text may be cut inside a character: such runs are joined first. */
function joinMultiByte(segments: readonly Segment[]): Segment[] {
  const joined: Segment[] = [];
  for (const segment of segments) {
    const last = joined.at(-1);
    const continues =
      last?.mode === segment.mode &&
      [MODE.latin1, MODE.utf16, MODE.korean].includes(segment.mode) &&
      last.compressionType === COMPRESSION.none &&
      segment.compressionType === COMPRESSION.none;
    if (continues) joined[joined.length - 1] = { ...last, bytes: Uint8Array.of(...last.bytes, ...segment.bytes) };
    else joined.push(segment);
  }
  return joined;
}

/** Without padding, half characters or any control code but the line feed. */
function printable(text: string): string {
  return text
    .replace(/\r\n?/g, "\n")
    .replaceAll("\t", " ")
    .replace(/(?!\n)[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, "")
    .trim();
}

/** UTF-16 in a field of fixed length, which a null ends early. */
export function decodePaddedUtf16(bytes: Uint8Array): string {
  const [text = ""] = new TextDecoder("utf-16be").decode(bytes).split("\0");
  return printable(text);
}

function readString(reader: BitReader): LanguageString {
  const language = readCode(reader, 3).trim().toLowerCase();
  const segments = readCounted(reader, 8, () => ({
    compressionType: reader.bits(8),
    mode: reader.bits(8),
    bytes: reader.bytes(reader.bits(8)),
  }));
  return { language, text: printable(joinMultiByte(segments).map(decodeSegment).join("")) };
}

/** A structure of no bytes holds no strings. */
export function parseMultipleString(reader: BitReader): MultipleString {
  return reader.bitsLeft === 0 ? [] : readCounted(reader, 8, () => readString(reader));
}

/** The string in the first of `wanted` that there is one for, or else the first. Empty ones are passed over. */
export function chooseString(strings: MultipleString, ...wanted: (string | undefined)[]): LanguageString | undefined {
  const written = strings.filter(({ text }) => text !== "");
  return wanted.flatMap((code) => written.filter(({ language }) => language === code))[0] ?? written[0];
}
