import type { JobHandler } from "../threads/job.ts";

/** Bytes of an elementary stream, or the mark that one stream has ended and any further bytes start another. */
export type Chunk =
  { readonly bytes: Uint8Array; readonly time: number | undefined; readonly afterGap: boolean } | "end";

export interface DecodeRequest<Setup> {
  /** Forget everything, and decode this from now on. */
  readonly setup: Setup | undefined;
  readonly chunks: readonly Chunk[];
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

/** Serves decoding as a job. */
export function decodeHandler<Setup, Output, Counters>(
  create: (setup: Setup) => Decoder<Output, Counters>,
  detach: Detach<Output>,
): JobHandler<DecodeRequest<Setup>, DecodeReply<Output, Counters>> {
  const pool: ArrayBuffer[] = [];
  let decoder: Decoder<Output, Counters> | undefined;

  const takeBuffer = (bytes: number): ArrayBuffer => {
    for (let buffer = pool.pop(); buffer; buffer = pool.pop()) if (buffer.byteLength >= bytes) return buffer;
    return new ArrayBuffer(bytes);
  };

  return ({ setup, chunks, limit, lateBefore, spare }, transfer) => {
    pool.push(...spare);
    if (setup !== undefined) decoder = create(setup);
    for (const chunk of chunks) {
      if (chunk === "end") decoder?.end();
      else decoder?.push(chunk.bytes, chunk.time, chunk.afterGap);
    }
    const outputs: Output[] = [];
    while (outputs.length < limit) {
      const output = decoder?.next(lateBefore);
      if (!output) break;
      outputs.push(detach(output, (bytes) => (transfer[transfer.length] = takeBuffer(bytes))));
    }
    return {
      outputs,
      queuedBytes: decoder?.queuedBytes ?? 0,
      counters: decoder?.counters,
      unsupported: decoder?.unsupported,
    };
  };
}
