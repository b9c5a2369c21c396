import type { SampleEncoding, SampleFormat } from "../ports/samples.ts";
import { OutputFile, writeWholeFile } from "./output-file.ts";

const DATATYPES: Readonly<Record<SampleEncoding, string>> = {
  cu8: "cu8",
  ci8: "ci8",
  ci16: "ci16_le",
  cf32: "cf32_le",
};

/** Writes a SigMF 1.0 recording. The metadata comes first, so a recording that is cut short can still be read. */
export class SigmfWriter {
  private readonly data: OutputFile;

  /** `metaPath` may also name the data file, or the stem of both. Throws `OutputError`. */
  constructor(metaPath: string, format: SampleFormat, description: string) {
    const stem = metaPath.replace(/\.sigmf(-meta|-data)?$/i, "");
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
    writeWholeFile(`${stem}.sigmf-meta`, Buffer.from(`${JSON.stringify(metadata, undefined, 2)}\n`));
    this.data = new OutputFile(`${stem}.sigmf-data`);
  }

  write(bytes: Uint8Array): void {
    this.data.write(bytes);
  }

  close(): void {
    this.data.close();
  }
}
