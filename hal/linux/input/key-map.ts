import { isKey, KEYS, type Key } from "../../ports/remote.ts";
import { decodeText, linesOf } from "../../ports/text.ts";
import { KEY_MAX } from "../uapi/input.ts";
import { KEY_CODES } from "../uapi/key-codes.ts";
import { defaultKeys } from "./default-keys.ts";

/** The message names the line and what is wrong with it. */
export class KeyMapError extends Error {
  override readonly name = "KeyMapError";
}

/** A button that is bound to undefined does nothing. */
export interface KeyMap {
  readonly codes: ReadonlyMap<number, Key | undefined>;
  /** By what the remote control itself sends. These come before `codes`. */
  readonly scans: ReadonlyMap<number, Key | undefined>;
}

const NAMED_CODES = new Map<string, number>(Object.entries(KEY_CODES));
const LARGEST = { code: KEY_MAX, scan: 0xffffffff };
const LINE = /^(?:(code|scan)\s+)?([^\s=]+)\s*=\s*(\S+)$/i;
const NUMBER = /^(?:\d+|0x[\da-f]+)$/i;

/** UTF-16 that was read as UTF-8 has a mangled mark and a zero beside each character. */
const mend = (text: string): string => text.replace(/^\ufffd+/, "").replaceAll("\0", "");

/** The built-in map, changed by lines such as `KEY_F5 = guide` and `scan 0x1e25 = ok`. Throws `KeyMapError`. */
export function parseKeyMap(source: string | Uint8Array = ""): KeyMap {
  const codes = new Map<number, Key | undefined>(defaultKeys());
  const scans = new Map<number, Key | undefined>();
  const lines = linesOf(typeof source === "string" ? mend(source) : decodeText(source));
  for (const [index, whole] of lines.entries()) {
    const line = whole.replace(/#.*/, "").trim();
    if (!line) continue;
    const failure = (cause: string): KeyMapError => new KeyMapError(`line ${index + 1} of the key map: ${cause}`);
    const [, kind, button, action] = LINE.exec(line) ?? [];
    if (button === undefined || action === undefined) {
      throw failure(`expected BUTTON = KEY, such as KEY_F5 = guide, not ${JSON.stringify(line.slice(0, 60))}`);
    }
    const name = action.toLowerCase().replaceAll("_", "-");
    if (!isKey(name) && name !== "none") throw failure(`there is no key "${action}", only ${KEYS.join(", ")} and none`);
    const key = isKey(name) ? name : undefined;

    if (kind === undefined) {
      const code = NAMED_CODES.get(`KEY_${button.toUpperCase().replace(/^KEY_/, "")}`);
      if (code === undefined) throw failure(`no button is called "${button}"; give its number, as in code 59 = red`);
      codes.set(code, key);
    } else {
      const table = kind.toLowerCase() === "scan" ? "scan" : "code";
      if (!NUMBER.test(button) || Number(button) > LARGEST[table]) {
        throw failure(`a ${table} is a number from 0 to 0x${LARGEST[table].toString(16)}, not "${button}"`);
      }
      (table === "scan" ? scans : codes).set(Number(button), key);
    }
  }
  return { codes, scans };
}
