import { CODED_AREAS } from "../../../app/api.ts";
import { EMERGENCY_INFORMATION } from "../../signalling/arib/descriptors.ts";
import { CABLE_ALERT_PIDS, CABLE_ALERT_TABLE_ID, parseCableAlert } from "../../signalling/atsc/cable-alert.ts";
import { withSpecifiers } from "../../signalling/dvb/logical-channels.ts";
import { NIT_ACTUAL_TABLE_ID, NIT_PID, parseNit } from "../../signalling/dvb/nit.ts";
import { findDescriptors, type Descriptor } from "../../signalling/mpeg/descriptors.ts";
import { parsePmt, PMT_TABLE_ID } from "../../signalling/mpeg/pmt.ts";
import { parseLongSection, SectionSet, type LongSection } from "../../signalling/mpeg/section.ts";
import { Ac3Frames } from "../audio/ac3-frames.ts";
import { BroadcastControls } from "../demux/broadcast-controls.ts";
import type { MultiplexFrame } from "../demux/demultiplexer.ts";
import { MultiplexReader, type MultiplexListener } from "../reception/multiplex-reader.ts";
import type { ProgramTables } from "../reception/program-tables.ts";
import type { Observation } from "./observation.ts";

/** An emergency service has gone once it is this many seconds later than the sound that it has sent. */
const AUDIO_PATIENCE = 0.5;
/** Past this many PMTs, those of programmes that are no longer listed are forgotten. */
const MOST_LOOPS = 512;

/** Reads a transport stream, and notices the warnings in it. It goes by what passes, never by tables kept from before. */
export class StreamScout {
  readonly reader: MultiplexReader;
  /** The descriptors of each PMT, by programme number, and of the NIT. */
  private readonly loops = new Map<number | "nit", readonly (readonly Descriptor[])[]>();
  private readonly nit = new SectionSet();
  private readonly controls = new BroadcastControls();
  private reported = "";
  private readonly sounds = new Map<number, Ac3Frames>();
  /** For each service with an emergency service, the second of the stream at which that counts as gone. */
  private readonly speaking = new Map<number, number>();

  /** `listener` hears of all else, as from a `MultiplexReader`. */
  constructor(
    private readonly tables: ProgramTables,
    private readonly observed: (observation: Observation) => void,
    listener: Omit<MultiplexListener, "pesData" | "controlPacket" | "multiplexFrame"> = {},
  ) {
    this.reader = new MultiplexReader(tables, {
      ...listener,
      tablesChanged: () => {
        this.followSounds();
        listener.tablesChanged?.();
      },
      section: (pid, bytes) => {
        this.readSection(pid, bytes);
        listener.section?.(pid, bytes);
      },
      pesData: (pid, payload, afterGap) => this.readSound(pid, payload, afterGap),
      controlPacket: (address, layerIndicator, packet) => this.controls.addPacket(address, layerIndicator, packet),
      multiplexFrame: (frame) => this.readFrame(frame),
      tick: () => {
        this.noticeSilence();
        listener.tick?.();
      },
    });
    this.followSounds();
  }

  /** A broadcast TS holds what the control carriers will say. The warning comes first, since it explains the alarm. */
  private readFrame(frame: MultiplexFrame): void {
    if (!frame.selected) return;
    const warning = this.controls.warningIn(frame);
    if (warning) this.observed({ kind: "earthquake", message: warning.message, age: warning.seconds });
    // Some multiplexers leave the flag set in every trailer, so the IIP must agree.
    const { iip } = this.controls.of(frame.address);
    if (iip) this.observed({ kind: "alarm", on: frame.alarm && iip.tmcc.alarm });
  }

  private readSection(pid: number, bytes: Uint8Array): void {
    const [tableId = 0] = bytes;
    const wanted = [PMT_TABLE_ID, NIT_ACTUAL_TABLE_ID, CABLE_ALERT_TABLE_ID].includes(tableId);
    const section = wanted ? parseLongSection(bytes) : undefined;
    if (section?.current) this.readTable(pid, section);
    // Any table may show what the standard or the country is, or that a service has gone.
    if (wanted || this.hasSignals) this.reportSignals();
  }

  private readTable(pid: number, section: LongSection): void {
    if (section.tableId === PMT_TABLE_ID) {
      this.loops.set(section.tableIdExtension, [parsePmt(section).descriptors]);
      if (this.loops.size > MOST_LOOPS) this.forgetUnlisted();
    } else if (section.tableId === NIT_ACTUAL_TABLE_ID && pid === NIT_PID) {
      this.nit.add(section);
      const { descriptors, transportStreams } = parseNit(this.nit.sections);
      const loops = [descriptors, ...transportStreams.map((entry) => entry.descriptors)];
      // Half of a new version may start a warning, but cannot end one.
      if (this.nit.complete || loops.some(hasEmergencyTag)) this.loops.set("nit", loops);
    } else if (section.tableId === CABLE_ALERT_TABLE_ID && CABLE_ALERT_PIDS.includes(pid)) {
      const message = parseCableAlert(section);
      if (message) this.observed({ kind: "eas", message });
    }
  }

  private forgetUnlisted(): void {
    for (const table of this.loops.keys()) if (table !== "nit" && !this.tables.service(table)) this.loops.delete(table);
  }

  private get hasSignals(): boolean {
    return [...this.loops.values()].some((loops) => loops.some(hasEmergencyTag));
  }

  private reportSignals(): void {
    const { tables } = this;
    const region = this.hasSignals ? tables.information.region : undefined;
    // Outside ISDB the tag is anybody's. But a stream may not show its standard, so the whole descriptor is judged.
    const isCredible = ({ serviceId, areaCodes }: { serviceId: number; areaCodes: number[] }): boolean =>
      region?.standard === "isdb" ||
      (tables.service(serviceId) !== undefined && areaCodes.some((code) => CODED_AREAS.has(code)));
    const entries = Array.from(this.loops, ([table, loops]) => {
      const listed = table === "nit" || !tables.pat || tables.service(table) !== undefined;
      const unclaimed = loops.flatMap(withSpecifiers).filter(({ specifier }) => specifier === undefined);
      const signals = findDescriptors(listed ? unclaimed : [], EMERGENCY_INFORMATION).flatMap((found) => found.signals);
      return [String(table), signals.filter((signal) => signal.active && isCredible(signal))] as const;
    });
    const japanese = (region?.country ?? "JP") === "JP";
    const report = JSON.stringify([entries, japanese]);
    if (report !== this.reported) this.observed({ kind: "emergency", tables: new Map(entries), japanese });
    this.reported = report;
  }

  private followSounds(): void {
    const { sounds, reader } = this;
    const streams = this.tables.services.flatMap((service) => service.streams);
    const pids = new Set(streams.filter(({ codec }) => codec === "ac3").map(({ pid }) => pid));
    for (const pid of sounds.keys()) {
      if (pids.has(pid)) continue;
      reader.demux.closePes(pid);
      sounds.delete(pid);
    }
    for (const pid of pids) if (!sounds.has(pid) && reader.demux.openPes(pid)) sounds.set(pid, new Ac3Frames());
  }

  private readSound(pid: number, payload: Uint8Array, afterGap: boolean): void {
    const frames = this.sounds.get(pid)?.take(payload.slice(), undefined, afterGap) ?? [];
    const seconds = frames.reduce((total, frame) => total + (frame.emergency ? frame.seconds : 0), 0);
    if (seconds === 0) return;
    for (const { serviceId, streams } of this.tables.services) {
      if (!streams.some((stream) => stream.pid === pid)) continue;
      if (!this.speaking.has(serviceId)) this.observed({ kind: "audio", serviceId, present: true });
      this.speaking.set(serviceId, this.reader.seconds + seconds + AUDIO_PATIENCE);
    }
  }

  private noticeSilence(): void {
    for (const [serviceId, until] of this.speaking) {
      if (this.reader.seconds < until) continue;
      this.speaking.delete(serviceId);
      this.observed({ kind: "audio", serviceId, present: false });
    }
  }
}

function hasEmergencyTag(loop: readonly Descriptor[]): boolean {
  return loop.some(({ tag }) => tag === EMERGENCY_INFORMATION.tag);
}
