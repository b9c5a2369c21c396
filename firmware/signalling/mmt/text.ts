// The text of MMT tables is UTF-8 (ARIB STD-B60 section 7.1).
import type { BitReader } from "../bit-reader.ts";
import { decodeDvbText, UTF_8_SELECTOR } from "../dvb/text.ts";

/** The only control character in the result is the line break. */
export const decodeMmtText = (bytes: Iterable<number>): string =>
  decodeDvbText(Uint8Array.from([UTF_8_SELECTOR, ...bytes]));

export const readText = (reader: BitReader): string => decodeMmtText(reader.rest());
