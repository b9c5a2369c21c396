import type {
  BareStreamReport,
  MultiplexReport,
  ServiceReport,
  StreamReport,
} from "../../runtime/extraction/inspection.ts";
import type { StreamDetails } from "../../runtime/extraction/stream-probe.ts";
import { CODEC_NAMES } from "../../signalling/mpeg/stream-format.ts";
import { describeDamage } from "../support/damage.ts";
import { counted, list } from "../support/messages.ts";
import { broadcastLines } from "./broadcast-text.ts";
import { uleLines } from "./ip-text.ts";
import { descriptorLine, hex, indent, tableLines } from "./outline.ts";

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

export function multiplexLines({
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

export function bareStreamLines(report: BareStreamReport): string[] {
  return [`Elementary stream: ${list(CODEC_NAMES[report.codec], detailsText(report), counted(report.bytes, "byte"))}`];
}
