import type { DecoderPort, Decoding } from "../../../hal/ports/decoder.ts";

/** A decoder that holds `delay` frames back, and dies at its `lifetime`th frame. */
class FakeDecoding<Frame> implements Decoding<Frame> {
  readonly units: Uint8Array[] = [];
  readonly ready = false;
  closed = false;
  private given = 0;
  private ended = false;

  constructor(
    readonly request: object,
    private readonly port: FakePort,
    private readonly frameOf: (unit: number, bytes: Uint8Array) => Frame,
  ) {}

  write(unit: Uint8Array) {
    this.units.push(unit);
  }

  end() {
    this.ended = true;
  }

  async read() {
    if (this.closed || this.units.length - this.given <= (this.ended ? 0 : this.port.delay)) return undefined;
    if (this.given >= this.port.lifetime(this.port.decodings.indexOf(this))) throw new Error("it died");
    return this.frameOf(this.given, this.units[this.given++]);
  }

  recycle() {
    return undefined;
  }

  close() {
    this.closed = true;
  }
}

/** Its pictures have the luma that `h264Picture` wrote, and its sound is two channels at half of full scale. */
export class FakePort implements DecoderPort {
  installed = true;
  delay = 0;
  lifetime: (decoder: number) => number = () => Infinity;
  readonly decodings: FakeDecoding<unknown>[] = [];
  readonly warnings: string[] = [];
  readonly access = { port: this, warn: (message: string) => void this.warnings.push(message) };

  openVideo(request) {
    const { width, height } = request;
    return this.open(request, (unit, bytes) => {
      const samples = new Uint8Array(1.5 * width * height).fill(bytes.at(-200));
      return { unit, width, height, codingType: "I", scan: "progressive", samples } as const;
    });
  }

  openAudio(request) {
    const plane = () => new Float32Array(request.codec === "eac3" ? 1536 : 2048).fill(0.5);
    return this.open(request, (unit) => ({ unit, sampleRate: 48000, planes: [plane(), plane()] }));
  }

  private open<Frame>(request: object, frameOf: (unit: number, bytes: Uint8Array) => Frame) {
    const decoding = new FakeDecoding(request, this, frameOf);
    this.decodings.push(decoding);
    return decoding;
  }
}
