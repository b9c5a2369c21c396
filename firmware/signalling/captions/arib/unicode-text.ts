// Statements in UTF-8, as the Philippines sends them: ARIB STD-B24 volume 1 part 2, section 7.2.
import { parameterLength } from "../../arib/text-controls.ts";
import type { TextToken } from "../../arib/text-reader.ts";

const SPACE = 0x20;
const DELETE = 0x7f;
/** The first byte of U+0080 to U+009F, which are the C1 controls. */
const C1_LEAD = 0xc2;
const AFTER_C1 = 0xa0;
const FIRST_DOWNLOADED = 0xec00;
const LAST_DOWNLOADED = 0xf8ff;
const utf8 = new TextDecoder();

function tokenOf(text: string): TextToken {
  const code = text.charCodeAt(0);
  if (code === SPACE) return { kind: "space", alphanumeric: true };
  return code >= FIRST_DOWNLOADED && code <= LAST_DOWNLOADED
    ? { kind: "drcs", set: 0, code }
    : { kind: "character", text };
}

export function* readUnicodeText(bytes: Uint8Array): Generator<TextToken> {
  const controlLength = (at: number): number => {
    const [byte = 0, next = AFTER_C1] = [bytes[at], bytes[at + 1]];
    if (byte < SPACE || byte === DELETE) return 1;
    return byte === C1_LEAD && next > DELETE && next < AFTER_C1 ? 2 : 0;
  };
  for (let at = 0; at < bytes.length;) {
    const start = at;
    while (controlLength(at) === 0) at++;
    yield* Array.from(utf8.decode(bytes.subarray(start, at)), tokenOf);
    at += controlLength(at);
    const code = bytes[at - 1] ?? 0;
    const end = at + parameterLength(code, bytes.subarray(at));
    if (end <= bytes.length) yield { kind: "control", code, parameters: bytes.subarray(at, end) };
    at = end;
  }
}
