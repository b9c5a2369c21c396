import { OutputFile } from "../../hal/file/output-file.ts";
import { SourceError } from "../../hal/ports/tuner.ts";
import { PACKET_BYTES } from "../runtime/mux/packets.ts";
import { MultiplexReader } from "../runtime/reception/multiplex-reader.ts";
import { serviceLabel, type Service } from "../runtime/reception/service.ts";
import type { Survey } from "../runtime/reception/survey.ts";
import { ServiceCutter } from "../runtime/recording/service-cutter.ts";
import { describeDamage } from "./support/damage.ts";
import { clearProgress, counted, printReport, UsageError, warn } from "./support/messages.ts";
import { attended } from "./support/progress.ts";
import { checkOutputs } from "./support/same-file.ts";
import { isEndless, openBroadcast, type InputOptions } from "./support/sources.ts";

export interface RecordOptions extends InputOptions {
  readonly output: string;
  readonly duration?: number;
}

/** A service that cannot be shown can still be kept, such as for a descrambler. */
function chooseService(survey: Survey, serviceId: number | undefined): Service {
  try {
    return survey.choose(serviceId);
  } catch (error) {
    const { services } = survey.tables;
    const carried = services.find((service) => service.pmt && service.serviceId === (serviceId ?? service.serviceId));
    if (!carried || !(error instanceof SourceError)) throw error;
    warn(`${error.message}; it is recorded as it is`);
    return carried;
  }
}

export async function record(name: string, options: RecordOptions): Promise<void> {
  const { output, duration = Infinity } = options;
  if (isEndless(name) && output !== "-" && duration === Infinity)
    throw new UsageError("the test station has no end, so give --duration");
  checkOutputs(name, [output]);
  const { source, survey } = await openBroadcast(name, options, { threading: "split", wrap: attended("Recording") });
  const { serviceId } = chooseService(survey, options.service);

  // The survey has read ahead, and its tables may be newer than the first packets.
  const tables = survey.firstTables();
  const cutter = new ServiceCutter(tables, serviceId);
  const file = new OutputFile(output);
  let written = 0;
  const reader: MultiplexReader = new MultiplexReader(tables, {
    tablesChanged: () => {
      reader.demux.tapOnly(cutter.pids);
      reader.demux.pause();
    },
    tick: () => reader.seconds >= duration && reader.demux.pause(),
    packets: (packets) => cutter.cut(packets),
  });
  reader.demux.tapOnly(cutter.pids);
  const feed = source.open();
  try {
    let bytes: Uint8Array | undefined;
    do {
      bytes = await feed.read({ room: reader.demux.room, idle: true });
      reader.accept(bytes);
      while (reader.seconds < duration && reader.demux.run());
      const cut = cutter.take();
      file.write(cut);
      written += cut.length;
    } while (bytes && reader.seconds < duration);
  } finally {
    feed.close();
    file.close();
  }

  clearProgress();
  const damage = describeDamage(reader.demux.counters);
  if (damage.length > 0) warn(`the stream is damaged: ${damage.join(", ")}`);
  const service = tables.service(serviceId);
  const what = service ? serviceLabel(service) : `service ${serviceId}`;
  const summary = `Recorded ${reader.seconds.toFixed(1)} s of ${what}, in ${counted(written / PACKET_BYTES, "packet")}.`;
  printReport(summary, output);
}
