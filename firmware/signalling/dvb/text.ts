// DVB text, EN 300 468 annex A.

const FIRST_CHARACTER = 0x20;
const ISO_8859_BY_NUMBER = 0x10;
/** Selectors 0x01 to 0x0B stand for ISO 8859-5 to -15. */
const LAST_ISO_8859_SELECTOR = 0x0b;
const ISO_8859_OFFSET = 4;
const OTHER_TABLES = new Map([
  [0x11, "utf-16be"],
  [0x12, "euc-kr"],
  [0x13, "gbk"],
  [0x14, "big5"],
  [0x15, "utf-8"],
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
const DEFAULT_TABLE_START = 0xa0;

function decodeDefault(bytes: Uint8Array): string {
  const characters = Array.from(bytes, (byte) =>
    byte < DEFAULT_TABLE_START ? String.fromCharCode(byte) : DEFAULT_TABLE.charAt(byte - DEFAULT_TABLE_START),
  );
  // ISO 6937 puts an accent before its letter, and Unicode after.
  return characters.join("").replace(/(\p{Mn})(.)/gu, "$2$1");
}

function decodeTable(label: string, bytes: Uint8Array): string {
  const singleByte = label.startsWith("iso-8859");
  // The decoder reads some ISO 8859 tables as Windows code pages, which have letters where DVB has control codes.
  const text = singleByte ? bytes.map((byte) => (byte === 0x8a ? 0x0a : byte >> 5 === 4 ? 0 : byte)) : bytes;
  try {
    return new TextDecoder(label).decode(text);
  } catch {
    return decodeDefault(bytes);
  }
}

function decodeSelected(bytes: Uint8Array): string {
  const selector = bytes[0] ?? FIRST_CHARACTER;
  if (selector >= FIRST_CHARACTER) return decodeDefault(bytes);
  if (selector === ISO_8859_BY_NUMBER) return decodeTable(`iso-8859-${bytes[2] ?? 1}`, bytes.subarray(3));
  const label =
    selector <= LAST_ISO_8859_SELECTOR ? `iso-8859-${selector + ISO_8859_OFFSET}` : OTHER_TABLES.get(selector);
  return label ? decodeTable(label, bytes.subarray(1)) : decodeDefault(bytes.subarray(1));
}

/** The only control character in the result is the line break. */
export function decodeDvbText(bytes: Uint8Array): string {
  return decodeSelected(bytes)
    .replace(/[\u008a\ue08a]/g, "\n")
    .replace(/(?!\n)[\p{Cc}\ue080-\ue09f]/gu, "")
    .normalize();
}
