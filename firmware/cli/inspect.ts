import { PcapWriter } from "../../hal/file/pcap-writer.ts";
import { SourceError } from "../../hal/ports/tuner.ts";
import {
  inspectBareStream,
  inspectMultiplex,
  type BareStreamReport,
  type MultiplexReport,
  type ServiceReport,
  type StreamReport,
} from "../runtime/extraction/inspection.ts";
import type { StreamDetails } from "../runtime/extraction/stream-probe.ts";
import { ProgramTables } from "../runtime/reception/program-tables.ts";
import { unitLabel, type UnitAddress } from "../signalling/arib/broadcast-trailer.ts";
import { CODEC_NAMES } from "../signalling/mpeg/stream-format.ts";
import { broadcastLines } from "./inspect/broadcast-text.ts";
import { uleLines } from "./inspect/ip-text.ts";
import { descriptorLine, hex, indent, tableLines } from "./inspect/outline.ts";
import { describeDamage } from "./support/damage.ts";
import { clearProgress, counted, list, printable, printReport, warn } from "./support/messages.ts";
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

const SHAPES = [
  { name: "4:3", aspect: 4 / 3 },
  { name: "16:9", aspect: 16 / 9 },
];

function detailsText({ picture, sound, unsupported }: StreamDetails): string | undefined {
  if (sound) return list(`${sound.sampleRate} Hz`, sound.dualMono ? "dual mono" : sound.speakers.join(" "));
  if (!picture) return unsupported;
  const shape = SHAPES.find(({ aspect }) => Math.abs(aspect - picture.aspect) < 0.04)?.name ?? `${picture.aspect}:1`;
  return list(
    `${picture.width}x${picture.height}${picture.interlaced ? "i" : "p"}`,
    `${picture.frameRate} frames/s`,
    shape,
  );
}

function streamLines(stream: StreamReport): string[] {
  const summary = list(
    CODEC_NAMES[stream.codec],
    stream.language,
    detailsText(stream),
    counted(stream.packets, "packet"),
  );
  return [
    `PID ${hex(stream.pid, 4)} type ${hex(stream.streamType, 2)}: ${summary}`,
    ...indent(stream.descriptors.map(descriptorLine)),
  ];
}

function serviceLines({
  serviceId,
  name,
  number,
  pmtPid,
  pmtVersion,
  pcrPid,
  scrambled,
  descriptors,
  streams,
}: ServiceReport): string[] {
  const pmt = `PMT on ${hex(pmtPid, 4)} ${pmtVersion === undefined ? "not seen" : `version ${pmtVersion}`}`;
  const summary = list(
    number && `number ${number}`,
    pmt,
    pcrPid !== undefined && `PCR on ${hex(pcrPid, 4)}`,
    scrambled && "scrambled",
  );
  return [
    "",
    `Service ${serviceId}${name ? ` "${name}"` : ""}: ${summary}`,
    ...indent([...descriptors.map(descriptorLine), ...streams.flatMap(streamLines)]),
  ];
}

function multiplexLines({
  packetSize = 0,
  duration,
  bitsPerSecond,
  counters,
  pat,
  cat,
  services,
  pids,
  standard,
  country,
  clock,
  tables,
  broadcast,
  enhanced = {},
  ule,
}: MultiplexReport): string[] {
  const pace = bitsPerSecond !== undefined && `${duration.toFixed(2)} s, ${(bitsPerSecond / 1e6).toFixed(2)} Mbit/s`;
  const row = (...cells: (string | number)[]): string =>
    cells.map((cell, index) => String(cell).padStart(index ? 11 : 6)).join("");
  const paragraph = (lines: readonly string[]): string[] => (lines.length > 0 ? ["", ...lines] : []);
  return [
    ...(broadcast ? [...broadcastLines(broadcast), ""] : []),
    `Transport stream: ${list(`${counted(counters.packets, "packet")} of ${packetSize} bytes`, pace)}`,
    `Errors: ${list(...describeDamage(counters)) || "none"}`,
    `Signalling: ${list(standard.toUpperCase(), country, clock && `clock ${clock}`)}`,
    pat
      ? `PAT version ${pat.version}: transport stream ${pat.transportStreamId}, ${counted(pat.programs.length, "service")}`
      : "No PAT",
    ...(cat ? [`CAT version ${cat.version}`, ...indent(cat.descriptors.map(descriptorLine))] : []),
    ...services.flatMap(serviceLines),
    ...Object.entries(tables).flatMap(([name, table]) =>
      paragraph(tableLines(name.replace(/[A-Z]/g, " $&").toUpperCase(), table)),
    ),
    ...Object.entries(enhanced).flatMap(([name, table]) => paragraph(tableLines(`${name.toUpperCase()}-E`, table))),
    ...paragraph(ule.flatMap(uleLines)),
    "",
    row("PID", "packets", "scrambled", "gaps"),
    ...pids.map(({ pid, packets, scrambledPackets, continuityErrors }) =>
      row(hex(pid, 4), packets, scrambledPackets, continuityErrors),
    ),
  ];
}

function bareStreamLines(report: BareStreamReport): string[] {
  return [`Elementary stream: ${list(CODEC_NAMES[report.codec], detailsText(report), counted(report.bytes, "byte"))}`];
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
