import type { CodedBytes } from "./coded-bytes.ts";
import { Inlet } from "./inlet.ts";

interface Engine<Output> {
  push(bytes: Uint8Array, time?: number, afterGap?: boolean): void;
  end(): void;
  next(): Output | undefined;
  readonly unsupported: string | undefined;
}

/** Feeds a decoder of the runtime, and copies each frame out of its kernel's memory as it is asked for. */
export class Decoding<Output, Frame> {
  private readonly inlet = new Inlet();

  constructor(
    private readonly engine: Engine<Output>,
    private readonly copy: (output: Output) => Frame,
  ) {}

  get unsupported(): string | undefined {
    return this.engine.unsupported;
  }

  push(input: Uint8Array | CodedBytes): IterableIterator<Frame> {
    const { bytes, time, afterGap }: CodedBytes = ArrayBuffer.isView(input) ? { bytes: input } : input;
    this.engine.push(this.inlet.take(bytes), time, afterGap);
    return this.frames();
  }

  end(): IterableIterator<Frame> {
    if (this.inlet.end()) this.engine.end();
    return this.frames();
  }

  private *frames(): IterableIterator<Frame> {
    for (let output = this.engine.next(); output; output = this.engine.next()) yield this.copy(output);
  }
}
