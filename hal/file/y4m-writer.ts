import type { OutputFile } from "./output-file.ts";

interface Ratio {
  readonly numerator: number;
  readonly denominator: number;
}

export interface Y4mFormat {
  readonly width: number;
  readonly height: number;
  readonly frameRate: Ratio;
  readonly sampleAspect: Ratio;
  readonly scan: "progressive" | "top-first" | "bottom-first";
}

const SCAN_LETTERS = { progressive: "p", "top-first": "t", "bottom-first": "b" } as const;
const FRAME_HEADER = Buffer.from("FRAME\n");

/** Writes 4:2:0 frames of one size as YUV4MPEG2. */
export class Y4mWriter {
  private readonly packed: Uint8Array;

  constructor(
    private readonly file: OutputFile,
    readonly format: Y4mFormat,
  ) {
    const { width, height, frameRate, sampleAspect, scan } = format;
    const ratio = ({ numerator, denominator }: Ratio): string => `${numerator}:${denominator}`;
    const fields = `W${width} H${height} F${ratio(frameRate)} I${SCAN_LETTERS[scan]} A${ratio(sampleAspect)}`;
    file.write(Buffer.from(`YUV4MPEG2 ${fields} C420mpeg2 XCOLORRANGE=LIMITED\n`));
    this.packed = new Uint8Array(width * height);
  }

  /** Takes Y, Cb and Cr, whose rows are `stride` bytes apart. */
  write(planes: readonly { readonly data: Uint8Array; readonly stride: number }[]): void {
    this.file.write(FRAME_HEADER);
    planes.forEach(({ data, stride }, index) => {
      const width = index === 0 ? this.format.width : Math.ceil(this.format.width / 2);
      const height = index === 0 ? this.format.height : Math.ceil(this.format.height / 2);
      for (let row = 0; stride !== width && row < height; row++) {
        this.packed.set(data.subarray(row * stride, row * stride + width), row * width);
      }
      this.file.write((stride === width ? data : this.packed).subarray(0, width * height));
    });
  }

  close(): void {
    this.file.close();
  }
}
