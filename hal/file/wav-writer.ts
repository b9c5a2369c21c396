import type { OutputFile } from "./output-file.ts";

export interface WavFormat {
  readonly sampleRate: number;
  readonly channels: number;
  /** A bit for each loudspeaker, as in WAVE_FORMAT_EXTENSIBLE. */
  readonly channelMask: number;
}

const SAMPLE_BYTES = 2;
const FORMAT_PCM = 1;
const FORMAT_EXTENSIBLE = 0xfffe;
const PCM_SUBFORMAT = Buffer.from("0100000000001000800000aa00389b71", "hex");
/** Readers take this length to mean "until the end", which is right for a pipe, a cut file and one over 4 GiB. */
const UNKNOWN_LENGTH = 0xffffffff;
const BUFFER_BYTES = 256 * 1024;

function littleEndian(bytes: number, value: number): Buffer {
  const field = Buffer.alloc(bytes);
  field.writeUIntLE(Math.min(value, UNKNOWN_LENGTH), 0, bytes);
  return field;
}

function header({ sampleRate, channels, channelMask }: WavFormat, dataBytes: number): Buffer {
  const extensible = channels > 2;
  const format = Buffer.concat([
    littleEndian(2, extensible ? FORMAT_EXTENSIBLE : FORMAT_PCM),
    littleEndian(2, channels),
    littleEndian(4, sampleRate),
    littleEndian(4, sampleRate * channels * SAMPLE_BYTES),
    littleEndian(2, channels * SAMPLE_BYTES),
    littleEndian(2, SAMPLE_BYTES * 8),
    ...(extensible
      ? [
          littleEndian(2, 6 + PCM_SUBFORMAT.length),
          littleEndian(2, SAMPLE_BYTES * 8),
          littleEndian(4, channelMask),
          PCM_SUBFORMAT,
        ]
      : []),
  ]);
  const body = Buffer.concat([
    Buffer.from("WAVEfmt "),
    littleEndian(4, format.length),
    format,
    Buffer.from("data"),
    littleEndian(4, dataBytes),
  ]);
  return Buffer.concat([Buffer.from("RIFF"), littleEndian(4, body.length + dataBytes), body]);
}

/** Writes 16-bit PCM of one rate and layout as WAV. */
export class WavWriter {
  private readonly buffer = new Int16Array(BUFFER_BYTES / SAMPLE_BYTES);
  private buffered = 0;
  private dataBytes = 0;

  constructor(
    private readonly file: OutputFile,
    readonly format: WavFormat,
  ) {
    file.write(header(format, UNKNOWN_LENGTH));
  }

  /** Takes the interleaved samples of one audio frame. */
  write(samples: Int16Array): void {
    if (this.buffered + samples.length > this.buffer.length) this.flush();
    this.buffer.set(samples, this.buffered);
    this.buffered += samples.length;
  }

  close(): void {
    this.flush();
    if (this.file.seekable) this.file.write(header(this.format, this.dataBytes), 0);
    this.file.close();
  }

  private flush(): void {
    const bytes = new Uint8Array(this.buffer.buffer, 0, this.buffered * SAMPLE_BYTES);
    this.buffered = 0;
    this.file.write(bytes);
    this.dataBytes += bytes.length;
  }
}
