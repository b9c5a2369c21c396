import { SAMPLE_BYTES, type SampleFormat } from "../../../hal/ports/samples.ts";
import type { ControlCarriers, ControlFrame } from "../../../hal/ports/signal.ts";
import { ControlListener } from "../isdb/control-listener.ts";

/** With nobody to take them, only the latest frames are kept: about a minute's. */
const MOST_WAITING = 1024;

/** The control carriers of one feed of samples. It works on the reader's thread, so a busy demodulator delays no warning. */
export class ControlTap implements ControlCarriers {
  dozing = false;
  heardAt: number | undefined;
  private listener: ControlListener | undefined;
  private waiting: ControlFrame[] = [];
  private take: ((frame: ControlFrame) => void) | undefined;
  private listening = true;
  private bytes = 0;

  /** `certain` says that whatever signal there may be has control carriers. */
  constructor(
    private readonly format: SampleFormat,
    private readonly certain: boolean,
  ) {}

  get seconds(): number {
    return Math.floor(this.bytes / SAMPLE_BYTES[this.format.encoding]) / this.format.rateHz;
  }

  get canDoze(): boolean {
    return this.certain || this.heardAt !== undefined;
  }

  /** The signal is of a kind that has no control carriers. */
  stopListening(): void {
    this.listening = false;
    this.listener = undefined;
  }

  onFrame(take: (frame: ControlFrame) => void): void {
    this.take = take;
    for (const frame of this.waiting.splice(0)) take(frame);
  }

  doze(on: boolean): void {
    this.dozing = on;
  }

  /** Takes samples, which it copies, or undefined at their end. */
  push(bytes: Uint8Array | undefined): void {
    this.bytes += bytes?.length ?? 0;
    if (!this.listening) return;
    const listener = (this.listener ??= new ControlListener(this.format));
    for (const frame of bytes ? listener.push(bytes) : listener.end()) {
      this.heardAt ??= frame.known;
      if (this.take) this.take(frame);
      else this.waiting = [...this.waiting.slice(1 - MOST_WAITING), frame];
    }
  }
}
