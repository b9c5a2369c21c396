import type { SampleEncoding, SampleFormat } from "../ports/samples.ts";
import { OutputFile, writeWholeFile } from "./output-file.ts";

const DATATYPES: Readonly<Record<SampleEncoding, string>> = {
  cu8: "cu8",
  ci8: "ci8",
  ci16: "ci16_le",
  cf32: "cf32_le",
};

const ENDING = /\.sigmf(-meta|-data)?$/i;

/** The two files that a name with a SigMF ending stands for. The one that was named keeps its letter case. */
export function sigmfOutputs(path: string): [meta: string, data: string] | undefined {
  return ENDING.test(path) ? [partOf(path, ".sigmf-meta"), partOf(path, ".sigmf-data")] : undefined;
}

function partOf(path: string, ending: string): string {
  return path.toLowerCase().endsWith(ending) ? path : path.replace(ENDING, "") + ending;
}

/** Writes a SigMF 1.0 recording. The metadata comes first, so a recording that is cut short can still be read. */
export class SigmfWriter {
  private readonly data: OutputFile;

  /** `metaPath` may also name the data file, or the stem of both. Throws `OutputError`. */
  constructor(metaPath: string, format: SampleFormat, description: string) {
    const metadata = {
      global: {
        "core:datatype": DATATYPES[format.encoding],
        "core:version": "1.0.0",
        "core:sample_rate": format.rateHz,
        "core:recorder": "Rooftop",
        "core:description": description,
      },
      captures: [{ "core:sample_start": 0, "core:frequency": format.centreHz }],
      annotations: [],
    };
    writeWholeFile(partOf(metaPath, ".sigmf-meta"), Buffer.from(`${JSON.stringify(metadata, undefined, 2)}\n`));
    this.data = new OutputFile(partOf(metaPath, ".sigmf-data"));
  }

  write(bytes: Uint8Array): void {
    this.data.write(bytes);
  }

  close(): void {
    this.data.close();
  }
}
