import { availableParallelism } from "node:os";
import { OutputFile } from "../../hal/file/output-file.ts";
import { SourceError } from "../../hal/ports/tuner.ts";
import { readThrough } from "../runtime/extraction/read-streams.ts";
import { DemodulatedSource } from "../runtime/radio/demodulated-source.ts";
import { Peek } from "../runtime/reception/peek.ts";
import type { LayerName } from "../signalling/arib/transmission.ts";
import { clearProgress, warn } from "./support/messages.ts";
import { attended } from "./support/progress.ts";
import { checkOutputs } from "./support/same-file.ts";
import { signalLines } from "./support/signal-text.ts";
import { openSource, type InputOptions } from "./support/sources.ts";

export interface DemodOptions extends InputOptions {
  readonly output: string;
  readonly layer?: LayerName;
  readonly threads?: number;
  readonly json?: boolean;
}

export async function demod(name: string, options: DemodOptions): Promise<void> {
  checkOutputs(name, [options.output]);
  const threading = (options.threads ?? availableParallelism()) > 1 ? "split" : "inline";
  const source = await openSource(name, options, { threading, layer: options.layer, wrap: attended("Demodulating") });
  if (!(source instanceof DemodulatedSource)) {
    if (!(await new Peek(source).chunk(0))) throw new SourceError(`${source.name} is empty`);
    throw new SourceError(`${source.name} is not a SigMF recording; raw I/Q needs --format and --rate`);
  }

  // The file is made only once there is a signal, so that a failed run leaves an old one as it was.
  let file: OutputFile | undefined;
  try {
    await readThrough(source, (packets) => {
      if (packets?.length !== 0) (file ??= new OutputFile(options.output)).write(packets ?? new Uint8Array());
    });
  } finally {
    file?.close();
  }

  clearProgress();
  const { report } = source;
  if (!report) return;
  if (report.packets === 0) warn("the signal is too short to fill its interleavers, so no packet came out");
  const text = options.json ? JSON.stringify(report) : signalLines(report).join("\n");
  if (options.output === "-") console.error(text);
  else console.log(text);
}
