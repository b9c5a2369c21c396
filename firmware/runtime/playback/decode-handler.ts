import type { JobHandler } from "../threads/job.ts";

/** Bytes of an elementary stream, or the mark that one stream has ended and any further bytes start another. */
export type Chunk =
  { readonly bytes: Uint8Array; readonly time: number | undefined; readonly afterGap: boolean } | "end";

/** The stream ends here, and the bytes that follow are of another kind. */
export interface Switch<Setup> {
  readonly setup: Setup;
}

export interface DecodeRequest<Setup> {
  /** Forget everything, and decode this from now on. */
  readonly setup: Setup | undefined;
  readonly chunks: readonly (Chunk | Switch<Setup>)[];
  /** The most outputs to return. */
  readonly limit: number;
  readonly lateBefore: number | undefined;
  /** Buffers of outputs that are done with. */
  readonly spare: readonly ArrayBuffer[];
}

export interface DecodeReply<Output, Counters> {
  /** Fewer than the limit means that the decoder needs more bytes. */
  readonly outputs: readonly Output[];
  readonly queuedBytes: number;
  readonly counters: Counters | undefined;
  readonly unsupported: string | undefined;
}

/** What video and audio decoders have in common. */
interface Decoder<Output, Counters> {
  push(bytes: Uint8Array, time?: number, afterGap?: boolean): void;
  end(): void;
  next(lateBefore?: number): Output | undefined;
  readonly queuedBytes: number;
  readonly counters: Counters;
  readonly unsupported: string | undefined;
}

/** Copies an output out of its decoder, into a buffer of at least the size that it asks for. */
export type Detach<Output> = (output: Output, takeBuffer: (bytes: number) => ArrayBuffer) => Output;

/** Outputs of the decoder port bring buffers of their own, so more may come back than are taken. */
const MOST_SPARE_BUFFERS = 64;

export function addCounters<Counters extends Record<keyof Counters, number>>(
  a: Counters | undefined,
  b: Counters,
): Counters {
  const names = Object.keys(b) as (keyof Counters)[];
  return { ...b, ...Object.fromEntries(names.map((name) => [name, (a?.[name] ?? 0) + b[name]])) };
}

/** Serves decoding as a job. */
export function decodeHandler<Setup, Output, Counters extends Record<keyof Counters, number>>(
  create: (setup: Setup) => Decoder<Output, Counters>,
  detach: Detach<Output>,
): JobHandler<DecodeRequest<Setup>, DecodeReply<Output, Counters>> {
  const pool: ArrayBuffer[] = [];
  /** Outputs come from the first, and bytes go to the last. */
  let decoders: Decoder<Output, Counters>[] = [];
  /** Those of the decoders that have been switched away from. */
  let earlier: Counters | undefined;

  const takeBuffer = (bytes: number): ArrayBuffer => {
    for (let buffer = pool.pop(); buffer; buffer = pool.pop()) if (buffer.byteLength >= bytes) return buffer;
    return new ArrayBuffer(bytes);
  };

  return ({ setup, chunks, limit, lateBefore, spare }, transfer) => {
    pool.push(...spare);
    pool.splice(0, pool.length - MOST_SPARE_BUFFERS);
    if (setup !== undefined) [decoders, earlier] = [[create(setup)], undefined];
    for (const chunk of chunks) {
      const last = decoders.at(-1);
      if (chunk !== "end" && "bytes" in chunk) last?.push(chunk.bytes, chunk.time, chunk.afterGap);
      else last?.end();
      if (chunk !== "end" && "setup" in chunk) decoders.push(create(chunk.setup));
    }
    const outputs: Output[] = [];
    for (let [decoder] = decoders; decoder && outputs.length < limit; [decoder] = decoders) {
      const output = decoder.next(lateBefore);
      if (output) outputs.push(detach(output, (bytes) => (transfer[transfer.length] = takeBuffer(bytes))));
      else if (decoders.length === 1) break;
      else [decoders, earlier] = [decoders.slice(1), addCounters(earlier, decoder.counters)];
    }
    const [decoder] = decoders;
    return {
      outputs,
      queuedBytes: decoders.reduce((sum, { queuedBytes }) => sum + queuedBytes, 0),
      counters: decoder && addCounters(earlier, decoder.counters),
      unsupported: decoder?.unsupported,
    };
  };
}
