import { statSync } from "node:fs";
import { extname } from "node:path";
import { openPath } from "../../../hal/file/named-pipe.ts";
import { FileSource, PipeSource } from "../../../hal/file/source.ts";
import { HTTP_SCHEME, openHttpSource } from "../../../hal/network/http.ts";
import { UDP_SCHEME } from "../../../hal/network/udp-address.ts";
import { UdpSource } from "../../../hal/network/udp.ts";
import { shortName } from "../../../hal/network/url-names.ts";
import { SAMPLE_ENCODINGS, type SampleEncoding } from "../../../hal/ports/samples.ts";
import { SourceError, type Source } from "../../../hal/ports/tuner.ts";
import { checkRate } from "../../../hal/sdr/hertz.ts";
import { withSamples, type SourceOptions } from "../../../hal/sdr/recording.ts";
import { RTL_TCP_SCHEME } from "../../../hal/sdr/rtl-tcp-address.ts";
import { RtlTcpSource } from "../../../hal/sdr/rtl-tcp.ts";
import { encodingOf } from "../../../hal/sdr/sigmf-metadata.ts";
import { findSigmf, openSigmf } from "../../../hal/sdr/sigmf.ts";
import { identify } from "../../runtime/reception/identify.ts";
import { Peek } from "../../runtime/reception/peek.ts";
import type { Region } from "../../signalling/region.ts";
import { DVB_SCHEME } from "./dvb-address.ts";
import { openDvbSource } from "./dvb-source.ts";
import { warn } from "./messages.ts";

export type { SourceOptions };

/** Endings that suggest raw I/Q and do not tell its encoding. */
const VAGUE_ENDINGS = ["iq", "raw"];
const HEAD_BYTES = 16 * 1024;
const PACKET_SIZES = [188, 192, 204];
const SYNC_BYTE = 0x47;
const LEAST_PACKETS = 3;
const LEAST_SYNC_SHARE = 0.75;
/** A PID or a time stamp may hold the same byte, but it does not stand all over the packet. */
const MOST_SYNC_COLUMNS = 8;

/** The start of an ordinary file. Anything else, such as a named pipe, would lose what was read. */
async function headOf(path: string): Promise<Buffer | undefined> {
  try {
    if (!statSync(path).isFile()) return undefined;
  } catch {
    return undefined;
  }
  const peek = new Peek(new FileSource(path));
  try {
    return Buffer.from((await peek.head(HEAD_BYTES)).subarray(0, HEAD_BYTES));
  } finally {
    peek.close();
  }
}

/** Stricter than the demultiplexer, which a few sync bytes satisfy: every float from 32768 to 131071 has one. */
export function startsWithPackets(bytes: Uint8Array): boolean {
  const head = bytes.subarray(0, HEAD_BYTES);
  return PACKET_SIZES.some((size) => {
    const packets = Math.floor(head.length / size);
    const syncs = new Array<number>(size).fill(0);
    for (let at = head.indexOf(SYNC_BYTE); at >= 0; at = head.indexOf(SYNC_BYTE, at + 1)) {
      syncs[at % size] = (syncs[at % size] ?? 0) + 1;
    }
    const columns = syncs.filter((count) => count >= Math.max(LEAST_PACKETS, LEAST_SYNC_SHARE * packets)).length;
    return columns > 0 && columns <= MOST_SYNC_COLUMNS;
  });
}

async function hasKnownContent(file: Source): Promise<boolean> {
  const peek = new Peek(file);
  try {
    await identify(peek);
    return true;
  } catch (error) {
    if (error instanceof SourceError) return false;
    throw error;
  } finally {
    peek.close();
  }
}

function rawSamples(source: Source, encoding: SampleEncoding | undefined, rateHz: number | undefined): Source {
  if (encoding === undefined || rateHz === undefined) {
    const missing = [encoding ? [] : `--format ${SAMPLE_ENCODINGS.join("|")}`, rateHz === undefined ? "--rate HZ" : []];
    throw new SourceError(`cannot use ${source.name}: raw I/Q needs ${missing.flat().join(" and ")}`);
  }
  checkRate(source.name, rateHz);
  return withSamples(source, { encoding, rateHz });
}

function saysRaw({ format, rate }: SourceOptions): boolean {
  return format !== undefined || rate !== undefined;
}

async function findFile(path: string, options: SourceOptions): Promise<Source> {
  const head = await headOf(path);
  if (head && startsWithPackets(head)) return new FileSource(path);
  const recording = findSigmf(path, head, options);
  if (recording) return openSigmf(recording, options, openPath);

  const file = openPath(path);
  const ending = extname(path).slice(1).toLowerCase();
  const encoding = options.format ?? (ending === "cfile" ? "cf32" : encodingOf(ending));
  if (!encoding && !saysRaw(options)) {
    if (!head || !VAGUE_ENDINGS.includes(ending) || (await hasKnownContent(file))) return file;
  }
  if (head?.length === 0) throw new SourceError(`${path} is empty`);
  return rawSamples(file, encoding, options.rate);
}

/** A source of bytes that says nothing of what they are. */
async function findStream(name: string): Promise<Source | undefined> {
  if (name === "-") return new PipeSource("standard input", process.stdin);
  if (UDP_SCHEME.test(name)) return new UdpSource(name, warn);
  return HTTP_SCHEME.test(name) ? openHttpSource(name, warn) : undefined;
}

/** The source that the user named, with `samples` set if it is I/Q. Rejects with `SourceError`. */
export async function findSource(name: string, options: SourceOptions & Partial<Region>): Promise<Source> {
  const stream = await findStream(name);
  if (stream) return saysRaw(options) ? rawSamples(stream, options.format, options.rate) : stream;
  if (RTL_TCP_SCHEME.test(name)) return new RtlTcpSource(name, options);
  if (DVB_SCHEME.test(name)) return openDvbSource(name, options);
  const scheme = /^([a-z][\w+.-]+):\/\//i.exec(name)?.[1];
  if (scheme) throw new SourceError(`cannot open ${shortName(name)}: ${scheme} sources are not supported`);
  return findFile(name, options);
}
