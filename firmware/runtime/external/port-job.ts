import { needsFfmpeg } from "../../../app/api/decoders.ts";
import type { DecodedFrame, DecoderPort, Decoding } from "../../../hal/ports/decoder.ts";
import { addCounters, type DecodeReply, type DecodeRequest } from "../playback/decode-handler.ts";
import type { DecodeJob } from "../playback/decode-queue.ts";
import { isCoded, type Assembler, type CodedUnit } from "./coded-unit.ts";
import { Supervisor, type SupervisorOptions } from "./supervisor.ts";

/** The decoder port, and whom to tell of a decoder that had to be started again. */
export interface PortAccess {
  readonly port: DecoderPort;
  warn(message: string): void;
}

/** What differs between picture and sound. */
export interface Medium<Unit extends CodedUnit<unknown>, Frame, Output, Counters> extends Pick<
  SupervisorOptions<unknown, Frame>,
  "ahead" | "runUp"
> {
  open(port: DecoderPort, request: Unit["request"]): Decoding<Frame>;
  /** Its counters are added to those of the inner job. */
  createAssembler(): Assembler<Unit, Frame, Output> & { readonly counters: Counters };
}

/** One stream, from the request that sets it up to the next such. */
class PortStream<
  Setup,
  Unit extends CodedUnit<unknown>,
  Frame extends DecodedFrame,
  Output extends object,
  Counters extends Record<keyof Counters, number>,
> {
  private readonly supervisor: Supervisor<Unit, Frame>;
  private readonly assembler: Assembler<Unit, Frame, Output> & { readonly counters: Counters };
  /** What the inner job has given, in the order of the stream. */
  private readonly items: (Output | Unit)[] = [];
  private status: Omit<DecodeReply<Output, Counters>, "outputs"> | undefined;
  private starved = true;
  /** The last chunk ended the stream. */
  private ended = false;
  private closed = false;
  private lastReply: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly inner: DecodeJob<Setup, Output | Unit, Counters>,
    medium: Medium<Unit, Frame, Output, Counters>,
    private readonly access: PortAccess | undefined,
  ) {
    this.assembler = medium.createAssembler();
    this.supervisor = new Supervisor({
      ...medium,
      open: (request) => {
        if (!access) throw new Error("there is no decoder port");
        return medium.open(access.port, request);
      },
      warn: (message) => access?.warn(message),
    });
  }

  /** The inner job is asked at once, so that it works while the last request is answered. */
  call(request: DecodeRequest<Setup>): Promise<DecodeReply<Output, Counters>> {
    const spare = this.supervisor.active ? [] : request.spare;
    if (this.supervisor.active) for (const buffer of request.spare) this.supervisor.recycle(buffer);
    const pulled = this.pull({ ...request, spare, limit: this.items.length > 0 ? 0 : request.limit });
    const reply = Promise.all([pulled, this.lastReply]).then(() => this.answer(request));
    this.lastReply = reply.then(
      () => undefined,
      () => undefined,
    );
    return reply;
  }

  close(): void {
    this.closed = true;
    this.supervisor.close();
  }

  private async pull(request: DecodeRequest<Setup>): Promise<void> {
    const { outputs, ...status } = await this.inner.call(request, [...request.spare]);
    const last = request.chunks.at(-1);
    if (last) this.ended = last === "end" || "setup" in last;
    this.items.push(...outputs);
    this.status = status;
    this.starved = outputs.length < request.limit;
  }

  private async answer({ limit, lateBefore }: DecodeRequest<Setup>): Promise<DecodeReply<Output, Counters>> {
    const { supervisor, assembler, items } = this;
    while (assembler.outputs.length < limit && !this.closed) {
      const [item] = items;
      if (supervisor.hasRoom && !item && !this.starved) {
        await this.pull({ setup: undefined, chunks: [], limit, lateBefore, spare: [] });
        continue;
      }
      if (supervisor.hasRoom && item && this.pass(item)) {
        items.shift();
        continue;
      }
      if (supervisor.hasRoom && (item || this.ended)) supervisor.end();
      if (!supervisor.owes) break;
      const decoded = await supervisor.read();
      if (decoded) assembler.add(decoded.unit, decoded.frame);
      else if (!supervisor.active) assembler.flush();
    }
    return this.reply(assembler.outputs.splice(0, limit));
  }

  /** Returns false if the frames before the item have to come out first. */
  private pass(item: Output | Unit): boolean {
    const { supervisor, assembler } = this;
    if (!isCoded<Unit>(item)) {
      if (supervisor.active) return false;
      supervisor.problem = undefined;
      assembler.outputs.push(item);
      return true;
    }
    if (!supervisor.accepts(item)) return false;
    assembler.expect(item);
    if (this.access?.port.installed) supervisor.write(item);
    if (!supervisor.active) assembler.flush();
    return true;
  }

  private reply(outputs: Output[]): DecodeReply<Output, Counters> {
    const { queuedBytes = 0, counters, unsupported } = this.status ?? {};
    const remedied = needsFfmpeg(unsupported) && this.access?.port.installed;
    return {
      outputs,
      queuedBytes,
      counters: addCounters(counters, this.assembler.counters),
      unsupported: (remedied ? undefined : unsupported) ?? this.supervisor.problem,
    };
  }
}

/**
 * Stands before a job that gives finished outputs where it has a kernel and coded units where it has none, and sends
 * the units through the decoder port. A reply waits for the port, so the file clock stands still while it works.
 */
export function portJob<
  Setup,
  Unit extends CodedUnit<unknown>,
  Frame extends DecodedFrame,
  Output extends object,
  Counters extends Record<keyof Counters, number>,
>(
  inner: DecodeJob<Setup, Output | Unit, Counters>,
  medium: Medium<Unit, Frame, Output, Counters>,
  access: PortAccess | undefined,
): DecodeJob<Setup, Output, Counters> {
  let stream: PortStream<Setup, Unit, Frame, Output, Counters> | undefined;
  const rest = (): void => {
    stream?.close();
    stream = undefined;
  };
  return {
    call: (request) => {
      if (request.setup !== undefined) rest();
      return (stream ??= new PortStream(inner, medium, access)).call(request);
    },
    rest,
    close: () => {
      rest();
      inner.close();
    },
  };
}
