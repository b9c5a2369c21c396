// Turning a list's bytes into lines. Most are Unicode; for the rest, the character set is guessed from the names.
import { isAscii, isUtf8 } from "node:buffer";
import { decodeAs, decodeText, evidentCharset, linesOf } from "../../../hal/ports/text.ts";
import { guessCharset } from "./guess-charset.ts";

export interface DecodedText {
  readonly lines: readonly string[];
  /** The character set, if it had to be guessed. */
  readonly guessed?: string;
}

/** A byte-order mark overrules `charset`. */
export function decodeList(bytes: Uint8Array, charset?: string): DecodedText {
  if (charset ?? evidentCharset(bytes)) return { lines: linesOf(decodeText(bytes, charset)) };

  const raw = linesOf(Buffer.from(bytes).toString("latin1")).map((line) => Buffer.from(line, "latin1"));
  const legacy = raw.filter((line) => !isUtf8(line));
  if (legacy.length === 0) return { lines: linesOf(decodeAs(bytes, "utf-8")) };
  // Old scanners wrote each name in the broadcaster's own bytes, and people paste those among lines of UTF-8.
  const foreign = raw.filter((line) => !isAscii(line));
  const mixed = 2 * legacy.length <= foreign.length;
  const sample = Buffer.concat((mixed ? legacy : foreign).flatMap((line) => [line, Buffer.from("\n")]));
  const guessed = guessCharset((candidate) => decodeAs(sample, candidate));
  return { lines: raw.map((line) => decodeAs(line, mixed && isUtf8(line) ? "utf-8" : guessed)), guessed };
}
