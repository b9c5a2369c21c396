// Turning a list's bytes into lines. Most are Unicode; for the rest, the character set is guessed from the names.
import { isAscii, isUtf8 } from "node:buffer";
import { guessCharset } from "./guess-charset.ts";

export interface DecodedText {
  readonly lines: readonly string[];
  /** The character set, if it had to be guessed. */
  readonly guessed?: string;
}

const LINE_END = /\r*\n|\r/;
const SNIFFED_BYTES = 256;

/** Streamed, because Node's shortcut for Windows-1252 reads it as ISO 8859-1. */
function decode(bytes: Uint8Array, charset: string): string {
  const decoder = new TextDecoder(charset);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** By its byte-order mark, or the zeros beside its ASCII. */
export function wideCharset(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = bytes.subarray(0, SNIFFED_BYTES);
  const zeros = (parity: number): number => head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (Math.abs(zeros(0) - zeros(1)) <= head.length / 4) return undefined;
  return zeros(1) > zeros(0) ? "utf-16le" : "utf-16be";
}

/** Without the marks that joined files leave inside, and DOS's end of file. */
// eslint-disable-next-line no-control-regex
const linesOf = (text: string): string[] => text.replace(/[\ufeff\x1a]/g, "").split(LINE_END);

/** A byte-order mark overrules `charset`. */
export function decodeList(bytes: Uint8Array, charset?: string): DecodedText {
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const known = wideCharset(bytes) ?? (marked ? "utf-8" : charset);
  if (known) return { lines: linesOf(decode(bytes, known)) };

  const raw = linesOf(Buffer.from(bytes).toString("latin1")).map((line) => Buffer.from(line, "latin1"));
  const legacy = raw.filter((line) => !isUtf8(line));
  if (legacy.length === 0) return { lines: linesOf(decode(bytes, "utf-8")) };
  // Old scanners wrote each name in the broadcaster's own bytes, and people paste those among lines of UTF-8.
  const foreign = raw.filter((line) => !isAscii(line));
  const mixed = 2 * legacy.length <= foreign.length;
  const sample = Buffer.concat((mixed ? legacy : foreign).flatMap((line) => [line, Buffer.from("\n")]));
  const guessed = guessCharset((candidate) => decode(sample, candidate));
  return { lines: raw.map((line) => decode(line, mixed && isUtf8(line) ? "utf-8" : guessed)), guessed };
}
