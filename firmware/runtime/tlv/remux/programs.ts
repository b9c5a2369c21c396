// MMT's packages as programmes: the PAT from the package lists, a PMT from each MP table, and the CAT.
import { EMERGENCY_INFORMATION } from "../../../signalling/arib/descriptors.ts";
import {
  ACCESS_CONTROL,
  MH_AUDIO_COMPONENT,
  MMT_EMERGENCY_INFORMATION,
  SCRAMBLING_METHOD,
} from "../../../signalling/mmt/descriptors.ts";
import type { Location } from "../../../signalling/mmt/location.ts";
import type { Asset, CaTable, MpTable, PackageList } from "../../../signalling/mmt/package-tables.ts";
import { CAT_PID, CAT_TABLE_ID } from "../../../signalling/mpeg/cat.ts";
import {
  CONDITIONAL_ACCESS,
  findDescriptors,
  LANGUAGE,
  type Descriptor,
} from "../../../signalling/mpeg/descriptors.ts";
import { PAT_PID } from "../../../signalling/mpeg/pat.ts";
import { channelKey, type Flow, type Flows } from "../flows.ts";
import { translateDescriptors } from "./descriptors.ts";
import { code, descriptor, word, type Bytes } from "../../mux/fields.ts";
import { encodePat, encodePmt, encodeSection, MOST_BODY_BYTES, pidField } from "../../mux/psi.ts";
import { fitLoops } from "./fit-loops.ts";
import { NULL_PID } from "../../mux/packets.ts";
import type { PacketWriter } from "./packet-writer.ts";
import type { SenderClock } from "./sender-clock.ts";
import { Track, type TrackCodec } from "./track.ts";
import { VersionedTable } from "../../mux/versioned-table.ts";

export const PCR_PID = 0x01ff;

/** Each programme has a block of PIDs: its PMT's, and then those of its streams. */
const FIRST_PMT_PID = 0x0200;
const PIDS_PER_PROGRAM = 0x20;
const MOST_PROGRAMS = 64;
/** Each gets a copy of all that the channel carries. */
const MOST_TRACKS_PER_CHANNEL = 8;
const FIRST_CA_PID = 0x0100;
const MOST_CA_PIDS = 0x80;
/** A programme goes when so many MP tables and package lists have come without naming it. */
const MOST_ABSENCES = 256;
const STREAM_TYPES: Readonly<Record<TrackCodec, number>> = { hevc: 0x24, "aac-latm": 0x11 };
/** A stream's type, PID and length. The fields before the streams are fewer. */
const ENTRY_BYTES = 5;
const UNKNOWN_CA_SYSTEM = 0;
const NO_EXTENSION = 0xffff;
const RAW_AUDIO_STREAM_TYPE = 0x1c;
const ALS_CONTENT = 4;

interface Program {
  readonly pmtPid: number;
  /** The versions are our own, since an MP table's steps with every time stamp. */
  readonly pmt: VersionedTable;
  /** The complete MP table, or its subsets, each with the flow in which it came. */
  readonly tables: Map<number | undefined, { readonly table: MpTable; readonly flow: Flow }>;
  /** By the asset's id and packet id. */
  tracks: Map<string, { readonly track: Track; readonly channel: number }>;
  lastNamed: number;
}

function codecOf({ assetType, descriptors }: Asset): TrackCodec | undefined {
  if (assetType === "hev1" || assetType === "hvc1") return "hevc";
  const [audio] = findDescriptors(descriptors, MH_AUDIO_COMPONENT);
  const isLatm = audio?.streamType !== RAW_AUDIO_STREAM_TYPE && audio?.streamContent !== ALS_CONTENT;
  return assetType === "mp4a" && isLatm ? "aac-latm" : undefined;
}

const isGuarded = (descriptors: readonly Descriptor[]): boolean =>
  descriptors.some(({ tag }) => tag === ACCESS_CONTROL.tag || tag === SCRAMBLING_METHOD.tag);

function firstFree(first: number, step: number, count: number, used: readonly number[]): number | undefined {
  return Array.from({ length: count }, (_, index) => first + index * step).find((pid) => !used.includes(pid));
}

/** Writes the programme tables as MMT's come, and knows which tracks each run of MMTP packets feeds. */
export class Programs {
  /** The id of the TLV stream, once a table has given it. */
  streamId = 0;
  private readonly programs = new Map<number, Program>();
  private readonly caPids = new Map<number, number>();
  private routes: Map<number, Track[]> | undefined;
  private readonly pat = new VersionedTable();
  private readonly cat = new VersionedTable();
  private tablesRead = 0;

  constructor(
    private readonly flows: Flows,
    private readonly writer: PacketWriter,
    private readonly clock: SenderClock,
  ) {}

  tracksOf(channel: number): readonly Track[] | undefined {
    return (this.routes ??= this.findRoutes()).get(channel);
  }

  /** The PID for the ECMs or EMMs of a channel, if an access control descriptor has named it. */
  caPidOf(channel: number): number | undefined {
    return this.caPids.get(channel);
  }

  readPackageList({ packages }: PackageList): void {
    this.tablesRead++;
    for (const { serviceId, location } of packages) if (location.kind === "mmtp") this.name(serviceId);
    this.writePat();
  }

  readMpTable(table: MpTable, flow: Flow): void {
    this.tablesRead++;
    const program = this.name(table.serviceId);
    this.writePat();
    if (!program) return;
    if (table.subset === undefined) program.tables.clear();
    else program.tables.delete(undefined);
    program.tables.set(table.subset, { table, flow });
    this.writePmt(table.serviceId, program);

    this.routes = undefined;
  }

  readCaTable({ descriptors }: CaTable, flow: Flow): void {
    const [body = []] = fitLoops([this.accessDescriptors(descriptors, flow)], MOST_BODY_BYTES);
    const cat = this.cat.update((version) =>
      encodeSection({ tableId: CAT_TABLE_ID, tableIdExtension: NO_EXTENSION, version }, body),
    );
    this.writer.writeSection(CAT_PID, cat);
  }

  private findRoutes(): Map<number, Track[]> {
    const routes = new Map<number, Track[]>();
    for (const { track, channel } of [...this.programs.values()].flatMap(({ tracks }) => [...tracks.values()])) {
      const tracks = routes.get(channel) ?? [];
      routes.set(channel, tracks);
      if (tracks.length < MOST_TRACKS_PER_CHANNEL) tracks.push(track);
    }
    return routes;
  }

  private name(serviceId: number): Program | undefined {
    const { programs } = this;
    let program = programs.get(serviceId);
    if (!program) {
      const used = Array.from(programs.values(), ({ pmtPid }) => pmtPid);
      const pmtPid = firstFree(FIRST_PMT_PID, PIDS_PER_PROGRAM, MOST_PROGRAMS, used);
      // In a PAT, number 0 is not a programme.
      if (pmtPid === undefined || serviceId === 0) return undefined;
      program = { pmtPid, pmt: new VersionedTable(), tables: new Map(), tracks: new Map(), lastNamed: 0 };
      programs.set(serviceId, program);
    }
    program.lastNamed = this.tablesRead;
    return program;
  }

  private writePat(): void {
    const { programs } = this;
    for (const [serviceId, { lastNamed }] of programs) {
      if (this.tablesRead - lastNamed > MOST_ABSENCES) programs.delete(serviceId);
    }
    const entries = Array.from(programs, ([serviceId, { pmtPid }]) => ({ serviceId, pmtPid }));
    const pat = this.pat.update((version) => encodePat(this.streamId, entries, version));
    this.writer.writeSection(PAT_PID, pat);
  }

  private writePmt(serviceId: number, program: Program): void {
    const parts = [...program.tables.values()];
    const streams = this.followAssets(program);
    const common = parts.flatMap(({ table: { descriptors }, flow }) => [
      ...descriptors
        .filter(({ tag }) => tag === MMT_EMERGENCY_INFORMATION.tag)
        .map(({ body }) => descriptor(EMERGENCY_INFORMATION, body)),
      ...this.accessDescriptors(descriptors, flow),
    ]);
    const room = MOST_BODY_BYTES - ENTRY_BYTES * (streams.length + 1);
    const [first = [], ...loops] = fitLoops([common, ...streams.map(({ descriptors }) => descriptors)], room);
    const entries = streams.map(({ track }, index) => ({
      streamType: STREAM_TYPES[track.codec],
      pid: track.pid,
      descriptors: loops[index] ?? [],
    }));
    const { pmtPid } = program;
    const layout = { serviceId, pmtPid, pcrPid: PCR_PID, descriptors: first, streams: entries };
    const pmt = program.pmt.update((version) => encodePmt(layout, version));
    this.writer.writeSection(pmtPid, pmt);
  }

  /** Gives each asset that can be played a track, which it keeps from one table to the next. */
  private followAssets(program: Program): { track: Track; descriptors: Bytes[] }[] {
    const parts = [...program.tables.values()];
    const guarded = parts.some(({ table }) => isGuarded(table.descriptors));
    const before = program.tracks;
    const tracks: Program["tracks"] = new Map();
    program.tracks = tracks;
    const assets = parts.flatMap(({ table, flow }) => table.assets.map((asset) => ({ asset, flow })));
    return assets.flatMap(({ asset, flow }) => {
      const codec = codecOf(asset);
      const location = asset.locations.find((place) => place.kind === "mmtp");
      const key = `${asset.assetType} ${asset.assetId} ${location?.packetId ?? ""}`;
      if (!codec || !location || tracks.has(key)) return [];
      const track =
        before.get(key)?.track ?? this.newTrack(codec, program.pmtPid, [...before.values(), ...tracks.values()]);
      if (!track) return [];
      tracks.set(key, { track, channel: this.channelAt(location, flow) });
      track.guarded = guarded || isGuarded(asset.descriptors);
      track.times.learn(asset);
      const languages = findDescriptors(asset.descriptors, MH_AUDIO_COMPONENT)[0]?.languages ?? [];
      const descriptors = [
        ...this.accessDescriptors(asset.descriptors, flow),
        ...translateDescriptors(asset.descriptors),
        ...languages.slice(0, 1).map((language) => descriptor(LANGUAGE, [...code(language), 0])),
      ];
      return [{ track, descriptors }];
    });
  }

  private newTrack(codec: TrackCodec, pmtPid: number, others: readonly { track: Track }[]): Track | undefined {
    const pid = firstFree(
      pmtPid + 1,
      1,
      PIDS_PER_PROGRAM - 1,
      others.map(({ track }) => track.pid),
    );
    return pid === undefined ? undefined : new Track(codec, pid, this.writer, this.clock);
  }

  private channelAt({ flow, packetId }: Extract<Location, { kind: "mmtp" }>, own: Flow): number {
    return channelKey(flow ? this.flows.at(flow) : own, packetId);
  }

  private accessDescriptors(descriptors: readonly Descriptor[], flow: Flow): Bytes[] {
    const systems = findDescriptors(descriptors, ACCESS_CONTROL).map(({ caSystemId, location }) => ({
      caSystemId,
      pid: location.kind === "mmtp" ? this.claimCaPid(this.channelAt(location, flow)) : NULL_PID,
    }));
    if (systems.length === 0 && isGuarded(descriptors)) systems.push({ caSystemId: UNKNOWN_CA_SYSTEM, pid: NULL_PID });
    return systems.map(({ caSystemId, pid }) =>
      descriptor(CONDITIONAL_ACCESS, [...word(caSystemId), ...pidField(pid)]),
    );
  }

  private claimCaPid(channel: number): number {
    const { caPids } = this;
    if (!caPids.has(channel) && caPids.size < MOST_CA_PIDS) caPids.set(channel, FIRST_CA_PID + caPids.size);
    return caPids.get(channel) ?? NULL_PID;
  }
}
