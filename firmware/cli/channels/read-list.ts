import { dirname, resolve } from "node:path";
import { openPath } from "../../../hal/file/named-pipe.ts";
import { PipeSource } from "../../../hal/file/source.ts";
import { decodeText } from "../../../hal/ports/text.ts";
import { SourceError } from "../../../hal/ports/tuner.ts";
import { Peek } from "../../runtime/reception/peek.ts";
import { counted, UsageError, warn } from "../support/messages.ts";
import { DVBV5_READER } from "./dvbv5.ts";
import { decodeList } from "./encoding.ts";
import { Reading, type Line, type ListReader } from "./entry.ts";
import { M3U_READER } from "./m3u.ts";
import { VDR_READER } from "./vdr.ts";
import { ZAP_READER } from "./zap.ts";

const READERS = [DVBV5_READER, M3U_READER, VDR_READER, ZAP_READER];
const LARGEST_LIST_BYTES = 32 * 1024 * 1024;
const HEAD_BYTES = 16 * 1024;
/** No format has longer lines, and the patterns that read them would take their time over one. */
const LONGEST_LINE = 4096;
const MOST_TOLD_PROBLEMS = 20;

function numbered(lines: readonly string[]): Line[] {
  return lines.map((text, index) => ({ number: index + 1, text: text.trim() })).filter(({ text }) => text !== "");
}

/** The one that knows the most lines. */
function readerOf(lines: readonly Line[]): ListReader | undefined {
  const short = lines.filter(({ text }) => text.length <= LONGEST_LINE);
  const counts = READERS.map((reader) => short.filter(({ text }) => reader.recognises(text)).length);
  return counts.some(Boolean) ? READERS[counts.indexOf(Math.max(...counts))] : undefined;
}

const isText = (bytes: Uint8Array): boolean => !decodeText(bytes.subarray(0, HEAD_BYTES)).includes("\0");

/** Undefined if it is in none of the formats. `folder` is what relative paths start from. */
export function parseList(text: readonly string[], folder: string): { format: string; reading: Reading } | undefined {
  const lines = numbered(text);
  const reader = readerOf(lines);
  if (!reader) return undefined;
  const reading = new Reading(folder);
  const isShort = ({ number, text: { length } }: Line): boolean => {
    if (length > LONGEST_LINE) reading.problems.push({ line: number, cause: "it is too long" });
    return length <= LONGEST_LINE;
  };
  reader.read(lines.filter(isShort), reading);
  reading.problems.sort((a, b) => a.line - b.line);
  return { format: reader.name, reading };
}

function checkCharset(charset: string | undefined): void {
  try {
    new TextDecoder(charset);
  } catch {
    throw new UsageError(`a channel list cannot be read as ${charset ?? ""}; try iso-8859-2, shift_jis or the like`);
  }
}

/** Reads a file, or standard input for `-`, and warns of what it guessed or skipped. Rejects if no channel is left. */
export async function readList(path: string, charset: string | undefined): Promise<Reading> {
  checkCharset(charset);
  const source = path === "-" ? new PipeSource("standard input", process.stdin) : openPath(path);
  const peek = new Peek(source);
  const bytes = await peek.head(LARGEST_LIST_BYTES + 1).finally(() => peek.close());
  const { name } = source;
  if (bytes.length === 0) throw new SourceError(`${name} is empty`);
  if (!isText(bytes)) throw new SourceError(`${name} is not text; "rooftop scan" reads recordings`);
  if (bytes.length > LARGEST_LIST_BYTES) throw new SourceError(`${name} is too large for a channel list`);

  const { lines, guessed } = decodeList(bytes, charset);
  const { format, reading } = parseList(lines, dirname(resolve(path))) ?? {};
  if (!reading) throw new SourceError(`${name} is not a channel list of dvbv5, VDR, zap or M3U`);
  const { entries, problems } = reading;
  if (entries.length === 0) {
    const why = problems[0] ? `; line ${problems[0].line}: ${problems[0].cause}` : "";
    throw new SourceError(`${name} holds no usable ${format ?? ""} channel${why}`);
  }
  if (guessed) warn(`${name} is not UTF-8, and was read as ${guessed}; if names look wrong, give --charset`);
  for (const { line, cause } of problems.slice(0, MOST_TOLD_PROBLEMS)) warn(`${name}, line ${line} skipped: ${cause}`);
  const untold = problems.slice(MOST_TOLD_PROBLEMS).map(({ line }) => line);
  if (untold.length > 0) warn(`${name}: ${counted(untold.length, "more line")} skipped, from line ${untold[0] ?? 0}`);
  return reading;
}
