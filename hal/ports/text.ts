// Text files as people's editors save them: UTF-8 or UTF-16, with or without a byte-order mark, and any line ends.

const SNIFFED_BYTES = 4096;
/** Even a file of Japanese names has this share of ASCII, in its syntax. */
const LEAST_ASCII_SHARE = 1 / 8;
const LINE_END = /\r*\n|\r/;
/** The marks that joined files leave inside, and DOS's end of file. */
// eslint-disable-next-line no-control-regex
const STRAY_MARKS = /[\ufeff\x1a]/g;

type Unicode = "utf-8" | "utf-16le" | "utf-16be";

/** What the bytes show themselves to be, by a byte-order mark or by the zeros beside UTF-16's ASCII. */
export function evidentCharset(bytes: Uint8Array): Unicode | undefined {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";

  const head = bytes.subarray(0, SNIFFED_BYTES);
  const zeros = (parity: number): number => head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const oddExcess = zeros(1) - zeros(0);
  const startsWide = (oddExcess > 0 ? second : first) === 0;
  if (Math.abs(oddExcess) <= (startsWide ? 0 : (LEAST_ASCII_SHARE * head.length) / 2)) return undefined;
  return oddExcess > 0 ? "utf-16le" : "utf-16be";
}

/** Streamed, because Node's shortcut for Windows-1252 reads it as ISO 8859-1. */
export function decodeAs(bytes: Uint8Array, charset: string): string {
  const decoder = new TextDecoder(charset);
  return charset === "utf-8" ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** `charset` is for bytes that do not show their own. */
export function decodeText(bytes: Uint8Array, charset = "utf-8"): string {
  return decodeAs(bytes, evidentCharset(bytes) ?? charset);
}

export function linesOf(text: string): string[] {
  return text.replace(STRAY_MARKS, "").split(LINE_END);
}
