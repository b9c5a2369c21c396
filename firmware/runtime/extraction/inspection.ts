import type { Source } from "../../../hal/ports/tuner.ts";
import type { UnitAddress } from "../../signalling/arib/broadcast-trailer.ts";
import { describeDescriptors, type DescriptorReport } from "../../signalling/descriptors.ts";
import type { Pat } from "../../signalling/mpeg/pat.ts";
import type { StreamFormat } from "../../signalling/mpeg/stream-format.ts";
import { PID_COUNT, type DemuxCounters, type PidCounters } from "../demux/demultiplexer.ts";
import type { InformationReport } from "../information/service-information.ts";
import { PACKET_BYTES } from "../mux/packets.ts";
import { MultiplexReader } from "../reception/multiplex-reader.ts";
import type { ProgramTables } from "../reception/program-tables.ts";
import type { Service } from "../reception/service.ts";
import { BroadcastInspection, type BroadcastReport } from "./broadcast-inspection.ts";
import { EnhancedInspection } from "./enhanced-inspection.ts";
import { IpInspection, type UleReport } from "./ip-inspection.ts";
import { readThrough } from "./read-streams.ts";
import { StreamProbe, type StreamDetails } from "./stream-probe.ts";

export type StreamReport = StreamFormat &
  StreamDetails &
  PidCounters & {
    readonly pid: number;
    readonly streamType: number;
    readonly language: string | undefined;
    readonly descriptors: readonly DescriptorReport[];
  };

export interface ServiceReport {
  readonly serviceId: number;
  readonly name: string | undefined;
  readonly number: string | undefined;
  readonly pmtPid: number;
  /** Absent if the PMT was never seen. */
  readonly pmtVersion: number | undefined;
  readonly pcrPid: number | undefined;
  readonly scrambled: boolean;
  readonly descriptors: readonly DescriptorReport[];
  readonly streams: readonly StreamReport[];
}

/** Tables are as they stood at the end of the source. */
export interface MultiplexReport extends InformationReport {
  readonly format: "transport-stream";
  readonly packetSize: number | undefined;
  /** In seconds; 0 for a stream without a clock. */
  readonly duration: number;
  readonly bitsPerSecond: number | undefined;
  readonly counters: DemuxCounters;
  readonly pat: Pat | undefined;
  readonly cat: { readonly version: number; readonly descriptors: readonly DescriptorReport[] } | undefined;
  readonly services: readonly ServiceReport[];
  readonly pids: readonly ({ readonly pid: number } & PidCounters)[];
  /** For an ISDB broadcast TS. Where it is a combined one, all the other fields are of one unit. */
  readonly broadcast: BroadcastReport | undefined;
  /** The PAT-E, PMT-Es and PSIP-E of ATSC's enhanced services. */
  readonly enhanced: object | undefined;
  readonly ule: readonly UleReport[];
  /** The PIDs of ULE streams for which no filter was free. */
  readonly unreadUlePids: readonly number[];
  /** The limits that its tables have gone past. */
  readonly excesses: readonly string[];
}

export interface InspectionWishes {
  /** Of a combined TS. */
  readonly unit?: UnitAddress;
  /** To be read as ULE, besides those that the tables name. */
  readonly ulePids?: readonly number[];
  /** Is given each IP packet, valid during the call alone, with the second of the stream at which it came. */
  readonly ipPacket?: (packet: Uint8Array, seconds: number) => void;
}

export type BareStreamReport = { readonly format: "elementary-stream"; readonly bytes: number } & StreamFormat &
  StreamDetails;

const PACKET_BITS = PACKET_BYTES * 8;
/** The PIDs that MPEG, DVB, ARIB and ATSC reserve for tables. Their sections are checked even where they are not read. */
const SIGNALLING_PIDS = [...Array.from({ length: 0x15 }, (_, pid) => pid), 0x1f, 0x1ffb, 0x1ffc];

export async function inspectBareStream(source: Source, format: StreamFormat): Promise<BareStreamReport> {
  const probe = new StreamProbe(format);
  let bytes = 0;
  await readThrough(source, (chunk) => {
    bytes += chunk?.length ?? 0;
    probe.push(chunk);
  });
  return { format: "elementary-stream", bytes, ...format, ...probe.details };
}

export async function inspectMultiplex(
  source: Source,
  tables: ProgramTables,
  wishes: InspectionWishes = {},
): Promise<MultiplexReport> {
  const probes = new Map<number, StreamProbe>();
  const probeStreams = (): void => {
    for (const stream of tables.services.flatMap(({ streams }) => streams)) {
      if (stream.kind === "data") continue;
      if (!probes.has(stream.pid)) probes.set(stream.pid, new StreamProbe(stream));
      reader.demux.openPes(stream.pid);
    }
  };
  const broadcast = new BroadcastInspection();
  const enhanced = new EnhancedInspection();
  const reader: MultiplexReader = new MultiplexReader(tables, {
    ...broadcast.listener,
    tablesChanged: () => {
      probeStreams();
      ip.follow();
    },
    section: (_, section) => ip.noteSection(section),
    packets: (packets) => enhanced.push(packets),
    ipPacket: (_, packet) => wishes.ipPacket?.(packet, reader.seconds),
    pesData: (pid, payload) => {
      const probe = probes.get(pid);
      if (probe && !probe.details) probe.push(payload.slice());
    },
  });
  const { demux } = reader;
  const ip = new IpInspection(tables, demux, wishes.ulePids ?? []);
  if (wishes.unit) demux.selectUnit(wishes.unit);
  for (const pid of SIGNALLING_PIDS) demux.openSections(pid);
  probeStreams();
  await readThrough(source, (bytes) => {
    reader.accept(bytes);
    demux.run();
  });
  for (const probe of probes.values()) probe.push(undefined);

  const { information } = tables;
  const { region } = information;
  const { sdt } = information.si;
  const reportService = ({ serviceId, name, number, pmtPid, pmt, streams }: Service): ServiceReport => {
    const named = sdt?.services.find((service) => service.serviceId === serviceId);
    const reports = streams.map((stream) => ({
      ...stream,
      ...probes.get(stream.pid)?.details,
      ...demux.pidCounters(stream.pid),
      descriptors: describeDescriptors(stream.descriptors, region),
    }));
    return {
      serviceId,
      name,
      number,
      pmtPid,
      pmtVersion: pmt?.version,
      pcrPid: pmt?.pcrPid,
      scrambled: reports.some(({ packets, scrambledPackets }) => scrambledPackets > packets / 2),
      descriptors: [named, pmt].flatMap((table) => describeDescriptors(table?.descriptors ?? [], region)),
      streams: reports,
    };
  };
  const { counters } = demux;
  const { seconds } = reader;
  return {
    format: "transport-stream",
    packetSize: demux.packetSize,
    duration: Math.round(seconds * 1000) / 1000,
    bitsPerSecond: seconds > 0 ? Math.round((counters.packets * PACKET_BITS) / seconds) : undefined,
    counters,
    pat: tables.pat,
    cat: tables.cat && {
      version: tables.cat.version,
      descriptors: describeDescriptors(tables.cat.descriptors, region),
    },
    services: tables.services.map(reportService),
    ...information.describe(),
    pids: Array.from({ length: PID_COUNT }, (_, pid) => ({ pid, ...demux.pidCounters(pid) })).filter(
      ({ packets }) => packets > 0,
    ),
    broadcast: broadcast.report(demux),
    enhanced: enhanced.tables.describe(),
    ule: ip.report(),
    unreadUlePids: [...ip.unread],
    excesses: tables.excesses,
  };
}
