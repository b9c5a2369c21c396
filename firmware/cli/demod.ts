import { availableParallelism } from "node:os";
import { OutputFile } from "../../hal/file/output-file.ts";
import { PACKET_BYTES } from "../../hal/linux/dvb/packet-tap.ts";
import type { SignalReport } from "../../hal/ports/signal.ts";
import { SourceError, type Feed, type Source } from "../../hal/ports/tuner.ts";
import { readThrough } from "../runtime/extraction/read-streams.ts";
import { DemodulatedSource } from "../runtime/radio/demodulated-source.ts";
import { Peek } from "../runtime/reception/peek.ts";
import type { LayerName } from "../signalling/arib/transmission.ts";
import { DVB_SCHEME } from "./support/dvb-address.ts";
import { startsWithPackets } from "./support/find-source.ts";
import { clearProgress, printReport, UsageError, warn } from "./support/messages.ts";
import { attended } from "./support/progress.ts";
import { checkOutputs } from "./support/same-file.ts";
import { signalLines } from "./support/signal-text.ts";
import { isEndless, openSource, STATION_ON_AIR_NAME, type InputOptions, type Radio } from "./support/sources.ts";

export interface DemodOptions extends InputOptions {
  readonly output: string;
  readonly layer?: LayerName;
  readonly threads?: number;
  readonly json?: boolean;
}

/** A hardware tuner has demodulated already. Its report is the last, with the packets of them all. */
function tallied(source: Source): Source & Radio {
  let last: SignalReport | undefined;
  const totals = { packets: 0, uncorrectable: 0 };
  const open = (): Feed => {
    const feed = source.open();
    const read = async (): Promise<Uint8Array | undefined> => {
      const bytes = await feed.read();
      const latest = feed.signal?.();
      totals.packets += (bytes?.length ?? 0) / PACKET_BYTES;
      if (latest !== last) totals.uncorrectable += latest?.uncorrectable ?? 0;
      last = latest;
      return bytes;
    };
    return { ...feed, read };
  };
  return {
    ...source,
    open,
    get report() {
      return last && { ...last, ...totals, packets: Math.floor(totals.packets) };
    },
  };
}

async function openRadio(name: string, options: DemodOptions): Promise<Source & Radio> {
  const hardware = DVB_SCHEME.test(name);
  if (hardware && options.layer) throw new UsageError("--layer needs I/Q; a dvb:// tuner gives every layer");
  const threading = (options.threads ?? availableParallelism()) > 1 ? "split" : "inline";
  const source = await openSource(name, options, { threading, layer: options.layer, wrap: attended("Demodulating") });
  if (source instanceof DemodulatedSource) return source;
  if (hardware) return tallied(source);
  const head = await new Peek(source).chunk(0);
  if (!head) throw new SourceError(`${source.name} is empty`);
  if (startsWithPackets(head)) {
    const hint = isEndless(name) ? `; its signal is ${STATION_ON_AIR_NAME}` : "";
    throw new SourceError(`${source.name} is a transport stream already, not I/Q${hint}`);
  }
  throw new SourceError(`${source.name} is not a SigMF recording; raw I/Q needs --format and --rate`);
}

export async function demod(name: string, options: DemodOptions): Promise<void> {
  checkOutputs(name, [options.output]);
  const source = await openRadio(name, options);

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
  printReport(options.json ? JSON.stringify(report) : signalLines(report).join("\n"), options.output);
}
