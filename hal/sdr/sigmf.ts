// SigMF recordings: NAME.sigmf-meta says how to read the samples in NAME.sigmf-data.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, extname, join, win32 } from "node:path";
import { SAMPLE_BYTES, type SampleFormat } from "../ports/samples.ts";
import { causeOf } from "../ports/system-error.ts";
import { SourceError, type Source } from "../ports/tuner.ts";
import { checkRate } from "./hertz.ts";
import { withSamples, type ByteRange, type SourceOptions } from "./recording.ts";
import { encodingOf, looksLikeMetadata, parseMetadata, quote, type Metadata } from "./sigmf-metadata.ts";

const META = ".sigmf-meta";
const DATA = ".sigmf-data";
/** A browser or an editor may have added an ending of its own. */
const META_ENDING = /\.sigmf-meta(\.json|\.txt)?$/i;
const DATA_ENDING = /\.sigmf-data$/i;
const ARCHIVE_ENDING = /\.sigmf(\.gz|\.xz|\.zip)?$/i;
const TAR_MAGIC = { offset: 257, text: "ustar" };
const LARGEST_METADATA_BYTES = 64 * 1024 * 1024;

export interface SigmfFiles {
  readonly metaPath: string;
  /** Set if the user named the data file. */
  readonly dataPath?: string;
}

/** The file at `path`, or one whose name differs only in letter case. */
function existing(path: string): string | undefined {
  if (existsSync(path)) return path;
  try {
    const wanted = basename(path).toLowerCase();
    const found = readdirSync(dirname(path)).find((name) => name.toLowerCase() === wanted);
    return found && join(dirname(path), found);
  } catch {
    return undefined;
  }
}

/** Those that exist of the two files of a recording, in any letter case. `path` is either of them, or their stem. */
export function sigmfParts(path: string): { readonly meta: string | undefined; readonly data: string | undefined } {
  const stem = path.replace(META_ENDING, "").replace(DATA_ENDING, "");
  return { meta: META_ENDING.test(path) ? existing(path) : existing(stem + META), data: existing(stem + DATA) };
}

export const isSigmfData = (path: string): boolean => DATA_ENDING.test(path);

function isArchive(path: string, head: Buffer): boolean {
  const isTar = head.toString("latin1", TAR_MAGIC.offset).startsWith(TAR_MAGIC.text);
  return ARCHIVE_ENDING.test(path) || (isTar && head.includes(".sigmf-"));
}

/**
 * The recording that `path` names, if any. `head` is the start of that file, or undefined if it is not an ordinary file.
 * Throws `SourceError` for an archive, and for data without metadata unless `options` make up for it.
 */
export function findSigmf(path: string, head: Buffer | undefined, options: SourceOptions): SigmfFiles | undefined {
  if (META_ENDING.test(path) || (head && looksLikeMetadata(head))) return { metaPath: path };
  if (head && isArchive(path, head)) {
    throw new SourceError(`${path} is a SigMF archive: unpack it, and name the ${META} file inside`);
  }
  const namesData = isSigmfData(path);
  if (head && !namesData) return undefined;

  const stem = path.replace(/\.(sigmf(-|-data)?)?$/i, "");
  const dataPath = namesData ? path : undefined;
  const metaPath = existing(stem + META);
  if (metaPath) return { metaPath, dataPath };
  const orphan = existing(dataPath ?? stem + DATA);
  if (!orphan || (namesData && options.format !== undefined && options.rate !== undefined)) return undefined;
  throw new SourceError(`${orphan} has no metadata: supply ${stem + META}, or name the data with --format and --rate`);
}

function readMetadata(path: string): Uint8Array {
  try {
    if (statSync(path).size <= LARGEST_METADATA_BYTES) return readFileSync(path);
  } catch (error) {
    throw new SourceError(`cannot read ${path}: ${causeOf(error)}`);
  }
  throw new SourceError(`cannot use ${path}: it is too large to be SigMF metadata`);
}

function formatOf(name: string, { datatype, rateHz, centreHz }: Metadata, options: SourceOptions): SampleFormat {
  const encoding = options.format ?? encodingOf(datatype ?? "");
  if (!encoding) {
    const fault = datatype
      ? `core:datatype ${quote(datatype)} is not supported, only cu8, ci8, ci16_le and cf32_le`
      : "it has no core:datatype; give --format";
    throw new SourceError(`cannot use ${name}: ${fault}`);
  }
  const rate = options.rate ?? rateHz;
  if (rate === undefined) throw new SourceError(`cannot use ${name}: it has no core:sample_rate; give --rate`);
  checkRate(name, rate);
  return { encoding, rateHz: rate, centreHz };
}

function findData(metaPath: string, dataset: string | undefined): string {
  const ending = META_ENDING.exec(metaPath)?.[0] ?? extname(metaPath);
  // SigMF keeps a dataset beside its metadata, so any folders in its name are those of the machine that wrote it.
  const wanted = dataset
    ? join(dirname(metaPath), win32.basename(dataset))
    : metaPath.slice(0, metaPath.length - ending.length) + DATA;
  const found = existing(wanted);
  if (found) return found;
  throw new SourceError(`cannot use ${metaPath}: its data file ${wanted.replace(/\p{Cc}/gu, "?")} is missing`);
}

/** Where the samples lie in a data file of `size` bytes, between the captures' headers and the trailing bytes. */
function sampleRanges({ captures, trailingBytes }: Metadata, sampleBytes: number, size: number): ByteRange[] {
  const last = size - trailingBytes;
  const ranges: ByteRange[] = [];
  let start = 0;
  let skipped = 0;
  for (const { firstSample, headerBytes } of captures.filter((capture) => capture.headerBytes > 0)) {
    const header = skipped + firstSample * sampleBytes;
    ranges.push({ start, end: Math.min(header, last) });
    start = header + headerBytes;
    skipped += headerBytes;
  }
  return [...ranges, { start, end: last }].filter((range) => range.end > range.start);
}

/** `openFile` gives the bytes of a file. Rejects with `SourceError`. */
export async function openSigmf(
  { metaPath, dataPath }: SigmfFiles,
  options: SourceOptions,
  openFile: (path: string) => Source,
): Promise<Source> {
  const metadata = await parseMetadata(metaPath, readMetadata(metaPath));
  const format = formatOf(metaPath, metadata, options);
  const path = dataPath ?? findData(metaPath, metadata.dataset);
  const data = openFile(path);
  const status = statSync(path);
  const sampleBytes = SAMPLE_BYTES[format.encoding];
  if (!status.isFile()) {
    if (metadata.trailingBytes === 0 && metadata.captures.every(({ headerBytes }) => headerBytes === 0)) {
      return withSamples(data, format);
    }
    throw new SourceError(`cannot use ${metaPath}: data with header or trailing bytes must be an ordinary file`);
  }
  const ranges = sampleRanges(metadata, sampleBytes, status.size);
  if (ranges.some(({ start, end }) => end - start >= sampleBytes)) return withSamples(data, format, ranges);
  const fault = status.size === 0 ? "is empty" : "holds no samples";
  throw new SourceError(`cannot use ${metaPath}: its data file ${path} ${fault}`);
}
