// DVB text, EN 300 468 annex A.
import { unmarkedTable, type Origins } from "./unmarked.ts";

const FIRST_CHARACTER = 0x20;
const ISO_8859_BY_NUMBER = 0x10;
/** Selectors 0x01 to 0x0B stand for ISO 8859-5 to -15. */
const LAST_ISO_8859_SELECTOR = 0x0b;
const ISO_8859_OFFSET = 4;
const COMPRESSED = 0x1f;
const DEFAULT_CHARSET = "iso-6937";
/** Stands for the table of text that names none, until all its parts are there to be judged. */
const UNMARKED = "";
const BIG5_SUBSET = "big5-subset";
export const UTF_16_SELECTOR = 0x11;
export const UTF_8_SELECTOR = 0x15;
const OTHER_TABLES = new Map([
  [UTF_16_SELECTOR, "utf-16be"],
  [0x12, "euc-kr"],
  [0x13, "gbk"],
  [0x14, BIG5_SUBSET],
  [UTF_8_SELECTOR, "utf-8"],
]);

/** Figure A.1 from 0xA0 on: ISO 6937 with the euro sign. Row 0xC0 holds the accents, as combining marks. */
const DEFAULT_TABLE = [
  "\u00a0¡¢£€¥#§¤‘“«←↑→↓",
  "°±²³×µ¶·÷’”»¼½¾¿",
  "\0\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0327\u0332\u030b\u0328\u030c",
  "―¹®©™♪¬¦\0\0\0\0⅛⅜⅝⅞",
  "ΩÆĐªĦ\0ĲĿŁØŒºÞŦŊŉ",
  "ĸæđðħıĳŀłøœßþŧŋ\u00ad",
].join("");
const UPPER_HALF = 0xa0;

/** What the accents of row 0xC0 are when a space follows them. */
const SPACING_ACCENTS = " `´^~¯˘˙¨¨˚¸_˝˛ˇ";
const ACCENTS_START = 0xc0;

/** ISO 8859-16 from 0xA0 on, which Node's TextDecoder lacks. */
const LATIN_10_TABLE = [
  "\u00a0ĄąŁ€„Š§š©Ș«Ź\u00adźŻ°±ČłŽ”¶·žčș»ŒœŸż",
  "ÀÁÂĂÄĆÆÇÈÉÊËÌÍÎÏĐŃÒÓÔŐÖŚŰÙÚÛÜĘȚß",
  "àáâăäćæçèéêëìíîïđńòóôőöśűùúûüęțÿ",
].join("");

const LINE_BREAK = 0x8a;
const LINE_FEED = 0x0a;
/** The two-byte tables put this before a control code (table A.2). */
const CONTROL_PREFIX = 0xe0;

/** All but the line feed, with those of the two-byte tables. */
const CONTROL_CHARACTERS = /[^\n -~\u00a0-\ue07f\ue0a0-\uffff]/g;

const isControlCode = (byte: number): boolean => byte >= 0x80 && byte < UPPER_HALF;
/** NUL stands for a code that is dropped. */
const plainControl = (code: number): number => (code === LINE_BREAK ? LINE_FEED : 0);

function decodeUpperHalf(table: string, bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes) text += byte < UPPER_HALF ? String.fromCharCode(byte) : table.charAt(byte - UPPER_HALF);
  return text;
}

function decodeDefault(bytes: Uint8Array): string {
  // ISO 6937 puts an accent before its letter, and Unicode after.
  return decodeUpperHalf(DEFAULT_TABLE, bytes)
    .replace(/(\p{Mn})(\P{Cc}?)/gu, (_, accent: string, letter: string) => {
      if (letter === " ") return SPACING_ACCENTS.charAt(DEFAULT_TABLE.indexOf(accent) + UPPER_HALF - ACCENTS_START);
      return letter && letter + accent;
    })
    .normalize();
}

/** The Korean and Chinese decoders would take a control code for a character, or for damage. */
function replaceTwoByteControls(bytes: Uint8Array): Uint8Array {
  const result = Uint8Array.from(bytes);
  for (let at = 0; at < bytes.length; at++) {
    const [first = 0, second = 0] = [bytes[at], bytes[at + 1]];
    if (first === CONTROL_PREFIX && isControlCode(second)) result.set([0, plainControl(second)], at);
    if (first > 0x80) at++;
  }
  return result;
}

/** The standard means UTF-16, but some send Big5 itself. That reads as Hangul and the like, which the subset lacks. */
function decodeBig5Subset(bytes: Uint8Array): string {
  const text = new TextDecoder("utf-16be").decode(bytes);
  return /[\ua140-\ud7ff\ue0a0-\uf8ff\ufffd]/.test(text.replace(/\ufffd$/, "")) ? decodeCharset("big5", bytes) : text;
}

/** Some multiplexers write the control codes as bare bytes, and cut the text where the descriptor is full. */
function decodeUtf8(decoder: Decoder, bytes: Uint8Array): string {
  const text = decoder.decode(bytes);
  if (!text.includes("\ufffd")) return text;
  const mended: number[] = [];
  let awaited = 0;
  for (const byte of bytes) {
    mended.push(awaited === 0 && isControlCode(byte) ? plainControl(byte) : byte);
    if (byte >= 0xc0) awaited = byte >= 0xf0 ? 3 : byte >= 0xe0 ? 2 : 1;
    else awaited = byte >= 0x80 ? Math.max(0, awaited - 1) : 0;
  }
  const whole = decoder.decode(Uint8Array.from(mended));
  return awaited > 0 ? whole.replace(/\ufffd$/, "") : whole;
}

type Decoder = InstanceType<typeof TextDecoder>;

/** Making one costs more than most texts do to decode. */
const decoders = new Map<string, Decoder>();

function findDecoder(charset: string): Decoder | undefined {
  try {
    if (!decoders.has(charset)) decoders.set(charset, new TextDecoder(charset));
    return decoders.get(charset);
  } catch {
    return undefined;
  }
}

function decodeCharset(charset: string, bytes: Uint8Array): string {
  if (charset === DEFAULT_CHARSET) return decodeDefault(bytes);
  if (charset === BIG5_SUBSET) return decodeBig5Subset(bytes);
  if (charset === "iso-8859-16") return decodeUpperHalf(LATIN_10_TABLE, bytes);
  const decoder = findDecoder(charset);
  if (!decoder) return decodeDefault(bytes);
  if (decoder.encoding === "utf-8") return decodeUtf8(decoder, bytes);
  if (["euc-kr", "gbk", "big5"].includes(decoder.encoding)) return decoder.decode(replaceTwoByteControls(bytes));
  if (!/^(iso-8859|latin)/.test(charset)) return decoder.decode(bytes);
  // Parts 1, 9 and 11 are read as Windows code pages, which have letters where DVB has control codes, and private
  // characters where ISO 8859 has none.
  return decoder
    .decode(bytes.map((byte) => (isControlCode(byte) ? plainControl(byte) : byte)))
    .replace(/\p{Co}/gu, "\ufffd");
}

/** Takes the spellings that people use, such as "ISO8859_5". */
const normaliseCharset = (charset: string): string =>
  charset
    .trim()
    .toLowerCase()
    .replace(/^(?:iso)?[-_ ]?8859[-_ ]?/, "iso-8859-")
    .replace(/^iso[-_ ]?6937$/, DEFAULT_CHARSET);

/** Whether text can be forced to this character set: ISO 6937, a part of ISO 8859, or a label of the Encoding Standard. */
export function isDvbCharset(charset: string): boolean {
  const name = normaliseCharset(charset);
  return name === DEFAULT_CHARSET || name === "iso-8859-16" || findDecoder(name) !== undefined;
}

/** Parts a text from its selector (tables A.3 and A.4). A compressed text has no characters that can be read. */
function select(bytes: Uint8Array, unmarked: string): { charset: string; characters: Uint8Array } {
  const selector = bytes[0] ?? FIRST_CHARACTER;
  if (selector >= FIRST_CHARACTER) return { charset: unmarked, characters: bytes };
  if (selector === COMPRESSED) return { charset: unmarked, characters: new Uint8Array() };
  if (selector === ISO_8859_BY_NUMBER) return { charset: `iso-8859-${bytes[2] ?? 1}`, characters: bytes.subarray(3) };
  const iso8859 = selector > 0 && selector <= LAST_ISO_8859_SELECTOR;
  const charset = iso8859 ? `iso-8859-${selector + ISO_8859_OFFSET}` : OTHER_TABLES.get(selector);
  return { charset: charset ?? unmarked, characters: bytes.subarray(1) };
}

/**
 * Decodes a text that is split across descriptors, each part with a selector of its own. Neighbours in the same
 * table are joined as bytes, since the split may fall inside a character. Otherwise as `decodeDvbText`.
 */
export function decodeDvbParts(parts: readonly Uint8Array[], charset?: string, origins: Origins = []): string {
  if (parts.length === 0) return "";
  const unmarked = charset === undefined ? UNMARKED : normaliseCharset(charset);
  const runs: { charset: string; bytes: Uint8Array }[] = [];
  for (const part of parts) {
    const { charset: selected, characters } = select(part, unmarked);
    if (characters.length === 0) continue;
    const last = runs.at(-1);
    if (last?.charset === selected) last.bytes = Uint8Array.of(...last.bytes, ...characters);
    else runs.push({ charset: selected, bytes: characters });
  }
  return runs
    .map((run) => decodeCharset(run.charset || (unmarkedTable(run.bytes, origins) ?? DEFAULT_CHARSET), run.bytes))
    .join("")
    .replace(/\r\n?|[\u008a\ue08a]/g, "\n")
    .replaceAll("\t", " ")
    .replace(CONTROL_CHARACTERS, "");
}

/**
 * `charset` is for text with no selector; one that fails `isDvbCharset` means ISO 6937. Without it, such text is
 * ISO 6937 unless it cannot be, and then `origins` pick the table.
 * Compressed text gives an empty string. The only control character in the result is the line break.
 */
export function decodeDvbText(bytes: Uint8Array, charset?: string, origins?: Origins): string {
  return decodeDvbParts([bytes], charset, origins);
}
