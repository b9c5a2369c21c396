// Plain text from the tables of ISDB: ARIB STD-B24 in Japan, and ABNT NBR 15603-2 in Latin America.
import { decodeDvbText, UTF_16_SELECTOR, UTF_8_SELECTOR } from "../dvb/text.ts";
import { Control } from "./text-controls.ts";
import { INITIAL_SETS, TextReader, type TextToken } from "./text-reader.ts";
import { GETA } from "./text-symbols.ts";

export type AribVariant = "japan" | "latin";

const IDEOGRAPHIC_SPACE = "\u3000";
const COUNT_BITS = 0x3f;
const LATIN_9_SELECTOR = 0x0b;
/** The DVB selectors of ISO 8859-9, ISO 8859-15, ISO 8859 by number, UTF-16 and UTF-8. */
const DVB_SELECTORS = [0x05, LATIN_9_SELECTOR, 0x10, UTF_16_SELECTOR, UTF_8_SELECTOR];
/** Codes that ISO 8859-15 text has no use for. LS0 and LS1 are not among them, as they change nothing in it. */
const EIGHT_UNIT_CODES: readonly number[] = [
  Control.ESC,
  Control.SS2,
  Control.SS3,
  Control.SSZ,
  Control.MSZ,
  Control.CSI,
];

/** The text without its presentation. Alphanumerics are ASCII at any size, and a half-size space is too. */
export function plainText(tokens: Iterable<TextToken>): string {
  let text = "";
  let halfWidth = false;
  let repeats = 1;
  for (const token of tokens) {
    if (token.kind !== "control") {
      if (token.kind === "space") text += (halfWidth || token.alphanumeric ? " " : IDEOGRAPHIC_SPACE).repeat(repeats);
      else text += (token.kind === "drcs" ? GETA : token.text).repeat(repeats);
      repeats = 1;
    } else if (token.code === Control.APR) text += "\r";
    else if (token.code === Control.APD) text += "\n";
    else if (token.code === Control.APF) text += " ";
    else if (token.code === Control.SSZ || token.code === Control.MSZ) halfWidth = true;
    else if (token.code === Control.NSZ) halfWidth = false;
    else if (token.code === Control.RPC) repeats = (token.parameters[0] ?? 0) & COUNT_BITS || 1;
  }
  return text.replace(/\r\n?/g, "\n");
}

/** Whether the bytes are UTF-8 for Latin letters and punctuation, which as ISO 8859-15 would be nonsense like "Ã©". */
function isLatinUtf8(bytes: Uint8Array): boolean {
  return /^[\p{ASCII}\u00a0-\u017f\u2010-\u2122]*$/u.test(new TextDecoder().decode(bytes));
}

function decodeLatin(bytes: Uint8Array): string {
  if (DVB_SELECTORS.includes(bytes[0] ?? 0)) return decodeDvbText(bytes);
  const utf8 = isLatinUtf8(bytes);
  const extended = bytes.some((byte) => EIGHT_UNIT_CODES.includes(byte) && (byte < 0x80 || !utf8));
  if (extended) return plainText(new TextReader(INITIAL_SETS.latin).read(bytes));
  return decodeDvbText(Uint8Array.from([utf8 ? UTF_8_SELECTOR : LATIN_9_SELECTOR, ...bytes]));
}

/**
 * The only control character in the result is the line break. Text that is split across descriptors is joined as
 * bytes first, because shifts and designations carry over.
 */
export function decodeAribText(bytes: Uint8Array, variant: AribVariant): string {
  // The 8-unit code has no use for these two bytes. They mark the text of an MMT service, which is Unicode.
  if (bytes[0] === UTF_8_SELECTOR || bytes[0] === UTF_16_SELECTOR) return decodeDvbText(bytes);
  return variant === "latin" ? decodeLatin(bytes) : plainText(new TextReader(INITIAL_SETS.tables).read(bytes));
}
