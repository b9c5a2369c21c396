// A partial transport stream, ETR 154 clause 4.2.1: one service's packets as they came, under tables of its own.
import { isDeepStrictEqual } from "node:util";
import { SIT_PID, SIT_TABLE_ID } from "../../signalling/dvb/sit.ts";
import { CONDITIONAL_ACCESS, findDescriptors, type Descriptor } from "../../signalling/mpeg/descriptors.ts";
import { PAT_PID } from "../../signalling/mpeg/pat.ts";
import type { Pmt } from "../../signalling/mpeg/pmt.ts";
import { PID_COUNT } from "../demux/demultiplexer.ts";
import { descriptor } from "../mux/fields.ts";
import {
  HAS_PAYLOAD,
  HEADER_BYTES,
  NULL_PID,
  PACKET_BYTES,
  Packetizer,
  PAYLOAD_BYTES,
  pidAt,
  sectionUnit,
  UNIT_START,
} from "../mux/packets.ts";
import { encodePat, encodePmt, encodeSection } from "../mux/psi.ts";
import { VersionedTable } from "../mux/versioned-table.ts";
import type { ProgramTables } from "../reception/program-tables.ts";
import { sitBody } from "./sit.ts";

/** The tables go out wherever the source's PMT did. The SIT goes with one in five, and is soon worked out less often. */
const TURNS = { perSit: 5, eager: 100, perLook: 50 };

/** One of the stream's own tables, on its PID. */
class Table {
  private readonly versioned = new VersionedTable();
  private packets: Uint8Array = new Uint8Array();
  private counter = 0;

  set(pid: number, encode: (version: number) => Uint8Array): void {
    this.versioned.update(encode);
    const unit = sectionUnit(this.versioned.section);
    const packetizer = new Packetizer(pid);
    packetizer.load(unit);
    this.packets = new Uint8Array((unit.length / PAYLOAD_BYTES) * PACKET_BYTES);
    for (let at = 0; packetizer.busy; at += PACKET_BYTES) packetizer.write(this.packets.subarray(at));
  }

  /** Its packets with the next continuity counters, until the next call. */
  next(): Uint8Array {
    const { packets } = this;
    for (let at = HEADER_BYTES - 1; at < packets.length; at += PACKET_BYTES) {
      this.counter = (this.counter + 1) % 16;
      packets[at] = HAS_PAYLOAD | this.counter;
    }
    return packets;
  }
}

const bytesOf = (loop: readonly Descriptor[]): number[] => loop.flatMap((one) => descriptor(one, one.body));

function pidsOf(pmt: Pmt): number[] {
  const ecms = [pmt, ...pmt.streams].flatMap(({ descriptors }) => findDescriptors(descriptors, CONDITIONAL_ACCESS));
  return [pmt.pcrPid, ...pmt.streams.map((stream) => stream.pid), ...ecms.map(({ caPid }) => caPid)];
}

/** The first packet from `start` on that is not wanted, or that may hold the PMT. */
function endOfRun(packets: Uint8Array, start: number, wanted: Uint8Array, pmtPid: number): number {
  const view = new DataView(packets.buffer, packets.byteOffset, packets.length);
  // The engine would look up an imported constant again for each packet.
  const [step, pidMask, end] = [PACKET_BYTES | 0, NULL_PID | 0, packets.length];
  let at = start;
  for (; at < end; at += step) {
    const pid = view.getUint16(at + 1) & pidMask;
    if (pid === pmtPid || !wanted[pid]) break;
  }
  return at;
}

/** Cuts one service out of the packets of a multiplex, whose tables someone else keeps up to date. */
export class ServiceCutter {
  private readonly wanted = new Uint8Array(PID_COUNT);
  private readonly pat = new Table();
  private readonly pmt = new Table();
  private readonly sit = new Table();
  private sitBody: readonly number[] = [];
  private following: { readonly pmt: Pmt; readonly pid: number } | undefined;
  private turn = 0;
  private output: Uint8Array = new Uint8Array();
  private filled = 0;

  constructor(
    private readonly tables: ProgramTables,
    private readonly serviceId: number,
  ) {}

  /** Takes packets of 188 bytes that the tables have already seen. */
  cut(packets: Uint8Array): void {
    const { pmt, pmtPid = NULL_PID } = this.tables.service(this.serviceId) ?? {};
    if (!pmt || (pmt === this.following?.pmt && pmtPid === this.following.pid)) return this.copy(packets);
    // A new PMT is the last one in the batch, and what came before it belongs to the old one.
    const from = this.following ? this.lastTableAt(packets, pmtPid) : 0;
    this.copy(packets.subarray(0, from));
    this.follow(pmt, pmtPid);
    this.addTables();
    this.copy(packets.subarray(from));
  }

  /** What has been cut since the last call. The next `cut` overwrites it. */
  take(): Uint8Array {
    const taken = this.output.subarray(0, this.filled);
    this.filled = 0;
    return taken;
  }

  /** The PIDs that it has a use for, as the tables stand and as they stood at the last cut. */
  get pids(): number[] {
    const { pmt, pmtPid = NULL_PID } = this.tables.service(this.serviceId) ?? {};
    const { following } = this;
    return [...(pmt ? [pmtPid, ...pidsOf(pmt)] : []), ...(following ? [following.pid, ...pidsOf(following.pmt)] : [])];
  }

  private lastTableAt(packets: Uint8Array, pid: number): number {
    let at = packets.length;
    while (at > 0 && pidAt(packets, at - PACKET_BYTES) !== pid) at -= PACKET_BYTES;
    return at;
  }

  private follow(pmt: Pmt, pmtPid: number): void {
    const { serviceId, wanted } = this;
    wanted.fill(0);
    for (const pid of pidsOf(pmt)) wanted[pid] = 1;
    // If the clock shares the PMT's PID, the source's own PMT comes along with it.
    for (const pid of [PAT_PID, SIT_PID, NULL_PID]) wanted[pid] = 0;
    const streams = pmt.streams.map((stream) => ({ ...stream, descriptors: bytesOf(stream.descriptors) }));
    const program = { serviceId, pmtPid, pcrPid: pmt.pcrPid, descriptors: bytesOf(pmt.descriptors), streams };
    const listed = this.tables.information.services.find((one) => one.serviceId === serviceId);
    const streamId = this.tables.pat?.transportStreamId ?? listed?.transportStreamId ?? 0;
    this.pat.set(PAT_PID, (version) => encodePat(streamId, [{ serviceId: 0, pmtPid: SIT_PID }, program], version));
    this.pmt.set(pmtPid, (version) => encodePmt(program, version));
    this.following = { pmt, pid: pmtPid };
  }

  private addTables(): void {
    const turn = this.turn++;
    this.append(this.pat.next());
    if (!this.wanted[this.following?.pid ?? NULL_PID]) this.append(this.pmt.next());
    if (turn % TURNS.perSit !== 0) return;
    if (turn < TURNS.eager || turn % TURNS.perLook === 0) this.updateSit();
    this.append(this.sit.next());
  }

  private updateSit(): void {
    const body = sitBody(this.tables.information, this.serviceId);
    if (isDeepStrictEqual(body, this.sitBody)) return;
    this.sitBody = body;
    this.sit.set(SIT_PID, (version) =>
      encodeSection({ tableId: SIT_TABLE_ID, tableIdExtension: 0xffff, version }, body),
    );
  }

  private copy(packets: Uint8Array): void {
    const { wanted } = this;
    const pmtPid = this.following?.pid ?? NULL_PID;
    let at = 0;
    while (at < packets.length) {
      const runStart = at;
      const pid = pidAt(packets, at);
      if (pid === pmtPid && (packets[at + 1] ?? 0) & UNIT_START) this.addTables();
      at += PACKET_BYTES;
      if (!wanted[pid]) continue;
      at = endOfRun(packets, at, wanted, pmtPid);
      this.append(packets.subarray(runStart, at));
    }
  }

  private append(packets: Uint8Array): void {
    const end = this.filled + packets.length;
    if (end > this.output.length) {
      const larger = new Uint8Array(2 * end);
      larger.set(this.output);
      this.output = larger;
    }
    this.output.set(packets, this.filled);
    this.filled = end;
  }
}
