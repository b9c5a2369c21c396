import { PcapWriter } from "../../hal/file/pcap-writer.ts";
import { SourceError } from "../../hal/ports/tuner.ts";
import {
  inspectBareStream,
  inspectMultiplex,
  type BareStreamReport,
  type MultiplexReport,
} from "../runtime/extraction/inspection.ts";
import { ProgramTables } from "../runtime/reception/program-tables.ts";
import { unitLabel, type UnitAddress } from "../signalling/arib/broadcast-trailer.ts";
import { hex } from "./inspect/outline.ts";
import { bareStreamLines, multiplexLines } from "./inspect/report-text.ts";
import { warnOfExcesses } from "./support/damage.ts";
import { clearProgress, list, printable, printReport, warn } from "./support/messages.ts";
import { attended } from "./support/progress.ts";
import { checkOutputs } from "./support/same-file.ts";
import { signalLines } from "./support/signal-text.ts";
import { describeTlv } from "./support/tlv-text.ts";
import { notBroadcast, openInput, regionOf, type Broadcast, type Input, type InputOptions } from "./support/sources.ts";

export interface InspectOptions extends InputOptions {
  readonly json?: boolean;
  readonly pcap?: string;
  readonly ule?: readonly number[];
  readonly unit?: UnitAddress;
}

function checkUnit({ broadcast }: MultiplexReport, wanted: UnitAddress, name: string): void {
  const labels = (broadcast?.units ?? []).flatMap(({ address }) => (address?.superSegment ? [unitLabel(address)] : []));
  if (labels.length === 0) throw new SourceError(`${name} is not a combined TS, so it has no units to choose from`);
  if (!labels.includes(unitLabel(wanted)))
    throw new SourceError(`${name} has no unit ${unitLabel(wanted)}; its units are ${labels.join(", ")}`);
}

type PacketSink = (packet: Uint8Array, seconds: number) => void;

async function inspectBroadcast(
  { source, survey }: Broadcast,
  options: InspectOptions,
  ipPacket: PacketSink,
): Promise<MultiplexReport> {
  const { unit, ule: ulePids } = options;
  // The survey has read the tables of the lowest unit.
  const tables = unit ? new ProgramTables(regionOf(options)) : survey.tables;
  const report = await inspectMultiplex(source, tables, { unit, ulePids, ipPacket });
  if (unit) checkUnit(report, unit, source.name);
  warnOfExcesses(source.name, tables.excesses);
  const unread = report.unreadUlePids.map((pid) => hex(pid, 4));
  if (unread.length > 0) warn(`there are too many ULE streams, so these were not read: ${list(...unread)}`);
  return report;
}

async function read(
  name: string,
  options: InspectOptions,
): Promise<{ input: Input; report: MultiplexReport | BareStreamReport }> {
  // It is made with the first packet, so that a source that cannot be used leaves an old file as it was.
  let pcap: PcapWriter | undefined;
  const open = (): PcapWriter | undefined =>
    options.pcap === undefined ? undefined : (pcap ??= new PcapWriter(options.pcap));
  const save: PacketSink = (packet, seconds) => open()?.write(packet, seconds);
  try {
    const onIpPacket =
      options.pcap === undefined ? undefined : (packet: Uint8Array, utc = 0): void => save(packet, utc);
    const input = await openInput(name, options, { threading: "split", wrap: attended("Reading"), onIpPacket });
    const { source, ...content } = input;
    if (content.kind !== "transport-stream") {
      if ((options.pcap ?? options.ule ?? options.unit) !== undefined) throw notBroadcast(source.name, content.kind);
      return { input, report: await inspectBareStream(source, content) };
    }
    const report = await inspectBroadcast({ source, ...content }, options, save);
    if (open()?.packets === 0) warn(`no IP packet was found in ${source.name}; --ule reads a PID that no table names`);
    return { input, report };
  } finally {
    pcap?.close();
  }
}

export async function inspect(name: string, options: InspectOptions): Promise<void> {
  checkOutputs(name, [options.pcap]);
  const { input, report } = await read(name, options);
  clearProgress();
  const signal = input.kind === "transport-stream" ? input.radio?.report : undefined;
  const tlv = input.kind === "transport-stream" ? input.tlv?.report() : undefined;
  const lines = [
    ...(tlv ? [...describeTlv(tlv), "", "As it is played:"] : []),
    ...(signal ? [...signalLines(signal), ""] : []),
    ...(report.format === "transport-stream" ? multiplexLines(report) : bareStreamLines(report)),
  ];
  const text = options.json
    ? JSON.stringify({ signal, tlv, ...report }, undefined, 2)
    : lines.map(printable).join("\n");
  printReport(text, options.pcap);
}
