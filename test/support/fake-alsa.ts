// Sound cards that play in Vitest's time, and keep what they were given.
import type { PcmInfo, PcmStream, SoundSystem, StreamFormat } from "../../hal/linux/alsa/sound-system.ts";
import { failure, now } from "./fake-linux.ts";

export interface FakeOutput extends PcmInfo {
  eld?: Uint8Array;
  positions?: number[];
  /** How much faster than the clock it plays. */
  pace?: number;
  bufferSeconds?: number;
}

export class FakeStream implements PcmStream {
  /** One for each start. */
  readonly runs: { start: number; samples: number[] }[] = [];
  readonly positions: number[] | undefined;
  open = true;
  private running = false;

  constructor(
    readonly name: string,
    readonly format: StreamFormat,
    private readonly output: FakeOutput,
    private readonly present: () => boolean,
  ) {
    this.positions = output.positions;
  }

  private get rate() {
    return this.format.sampleRate * (this.output.pace ?? 1);
  }

  /** When each frame whose first sample has this value is heard. */
  timesOf(value: number) {
    const { channels } = this.format;
    return this.runs.flatMap(({ start, samples }) =>
      samples.flatMap((sample, at) =>
        at % channels === 0 && sample === value ? start + at / channels / this.rate : [],
      ),
    );
  }

  delay() {
    if (!this.open) throw new TypeError("the stream was used after it was closed");
    if (!this.present()) throw failure("ENODEV");
    if (!this.running) return 0;
    const { start, samples } = this.runs.at(-1);
    const frames = samples.length / this.format.channels - Math.floor((now() - start) * this.rate);
    if (frames <= 0) throw failure("EPIPE");
    return frames;
  }

  write(samples: Int16Array) {
    const { channels } = this.format;
    const room = Math.floor((this.output.bufferSeconds ?? 0.7) * this.rate) - this.delay();
    if (!this.running) this.runs.push({ start: now(), samples: [] });
    this.running = true;
    const taken = samples.subarray(0, room * channels);
    for (const sample of taken) this.runs.at(-1).samples.push(sample);
    return taken.length / channels;
  }

  rewind(frames: number) {
    const taken = Math.min(frames, this.delay());
    this.runs.at(-1).samples.length -= taken * this.format.channels;
    return taken;
  }

  async restart() {
    this.running = false;
  }

  async close() {
    this.open = false;
  }
}

export class FakeSound implements SoundSystem {
  /** By their names without `plug` and status bytes. */
  readonly outputs = new Map<string, FakeOutput>();
  readonly streams: FakeStream[] = [];
  readonly unmuted: number[] = [];

  async probe(name: string) {
    const output = this.find(name);
    if (!output) throw failure("ENOENT");
    if (this.streams.some((stream) => stream.open && this.find(stream.name) === output)) throw failure("EBUSY");
    return output;
  }

  async open(name: string, format: StreamFormat) {
    const stream = new FakeStream(name, format, await this.probe(name), () => this.find(name) !== undefined);
    this.streams.push(stream);
    return stream;
  }

  async readEld(card: number, device: number) {
    return [...this.outputs.values()].find((output) => output.card === card && output.device === device)?.eld;
  }

  async unmute(card: number) {
    this.unmuted.push(card);
  }

  private find(name: string) {
    return this.outputs.get(name.replace(/^plug|,AES.*/g, ""));
  }
}
