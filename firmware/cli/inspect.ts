import {
  inspectBareStream,
  inspectMultiplex,
  type BareStreamReport,
  type MultiplexReport,
  type ServiceReport,
  type StreamReport,
} from "../runtime/extraction/inspection.ts";
import type { StreamDetails } from "../runtime/extraction/stream-probe.ts";
import type { DescriptorReport } from "../signalling/descriptors.ts";
import { CODEC_NAMES } from "../signalling/mpeg/stream-format.ts";
import { describeDamage } from "./support/damage.ts";
import { clearProgress, counted, list, printable } from "./support/messages.ts";
import { attended } from "./support/progress.ts";
import { signalLines } from "./support/signal-text.ts";
import { openInput, type InputOptions } from "./support/sources.ts";

export interface InspectOptions extends InputOptions {
  readonly json?: boolean;
}

const SHOWN_HEX_DIGITS = 48;
const SHAPES = [
  { name: "4:3", aspect: 4 / 3 },
  { name: "16:9", aspect: 16 / 9 },
];

const hex = (value: number, digits: number): string => `0x${value.toString(16).toUpperCase().padStart(digits, "0")}`;
const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

function descriptorLine({ tag, name, fields, data }: DescriptorReport): string {
  const bytes = data.length > SHOWN_HEX_DIGITS ? `${data.slice(0, SHOWN_HEX_DIGITS)}…` : data;
  return `descriptor ${hex(tag, 2)} ${name ? `${name} ${JSON.stringify(fields)}` : bytes}`;
}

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

/** A table of any standard, as an outline: its plain fields on one line, and its loops below. */
function tableLines(label: string, value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => tableLines(label, item));
  if (typeof value !== "object" || value === null)
    return value === undefined ? [] : [`${label}: ${JSON.stringify(value)}`];
  if ("tag" in value && "data" in value) return [descriptorLine(value as DescriptorReport)];
  const isNested = (field: unknown): boolean => [field].flat().some((item) => typeof item === "object");
  const fields = Object.entries(value).filter(([, field]) => [field].flat()[0] !== undefined);
  const plain = fields.filter(([, field]) => !isNested(field)).map(([key, field]) => `${key} ${JSON.stringify(field)}`);
  const nested = fields.filter(([, field]) => isNested(field)).flatMap(([key, field]) => tableLines(key, field));
  return [`${label}: ${list(...plain)}`, ...indent(nested)];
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
}: MultiplexReport): string[] {
  const pace = bitsPerSecond !== undefined && `${duration.toFixed(2)} s, ${(bitsPerSecond / 1e6).toFixed(2)} Mbit/s`;
  const row = (...cells: (string | number)[]): string =>
    cells.map((cell, index) => String(cell).padStart(index ? 11 : 6)).join("");
  return [
    `Transport stream: ${list(`${counted(counters.packets, "packet")} of ${packetSize} bytes`, pace)}`,
    `Errors: ${list(...describeDamage(counters)) || "none"}`,
    `Signalling: ${list(standard.toUpperCase(), country, clock && `clock ${clock}`)}`,
    pat
      ? `PAT version ${pat.version}: transport stream ${pat.transportStreamId}, ${counted(pat.programs.length, "service")}`
      : "No PAT",
    ...(cat ? [`CAT version ${cat.version}`, ...indent(cat.descriptors.map(descriptorLine))] : []),
    ...services.flatMap(serviceLines),
    ...Object.entries(tables).flatMap(([name, table]) => {
      const lines = tableLines(name.replace(/[A-Z]/g, " $&").toUpperCase(), table);
      return lines.length > 0 ? ["", ...lines] : [];
    }),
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

export async function inspect(name: string, options: InspectOptions): Promise<void> {
  const { source, ...input } = await openInput(name, options, { threading: "split", wrap: attended("Reading") });
  const report = await (input.kind === "transport-stream"
    ? inspectMultiplex(source, input.survey.tables)
    : inspectBareStream(source, input));
  clearProgress();
  const signal = input.kind === "transport-stream" ? input.radio?.report : undefined;
  const lines = [
    ...(signal ? [...signalLines(signal), ""] : []),
    ...(report.format === "transport-stream" ? multiplexLines(report) : bareStreamLines(report)),
  ];
  console.log(options.json ? JSON.stringify({ signal, ...report }, undefined, 2) : lines.map(printable).join("\n"));
}
