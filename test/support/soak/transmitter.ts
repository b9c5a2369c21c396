// One multiplex that is on the air for as long as the soak lasts. Any moment of it can be made without those before.
import { encodePes, PACKET_BYTES, Packetizer } from "../../../firmware/runtime/mux/packets.ts";
import { encodePat, encodePmt } from "../../../firmware/runtime/mux/psi.ts";
import { STATION_EVENING } from "../../../firmware/station/station.ts";
import { encodeSdt, encodeTdt, ORIGINAL_NETWORK_ID } from "../../../firmware/station/tables.ts";
import { eitSection, eventBytes } from "../eit.ts";
import type { seededRandom } from "../random.ts";
import { CYCLE, soundFormats, videoFormats, type Format } from "./formats.ts";

/** Packets are made for this many seconds at a time, with one PCR for each service. */
export const TICK = 0.096;
const TICKS_PER_CYCLE = Math.round(CYCLE / TICK);
/** How long before its time a unit is sent. */
const LEAD = 0.4;
const PROGRAMME_SECONDS = 600;
const SEGMENT_SECONDS = 3 * 3600;
const VERSIONS = 32;

/** A service's formats and PIDs from one cycle on. */
interface Era {
  readonly cycle: number;
  readonly streams: readonly (Format & { readonly pid: number })[];
  readonly pmt: Uint8Array;
}

export interface TransmitterPlan {
  readonly transportStreamId: number;
  readonly serviceIds: readonly number[];
  readonly seconds: number;
  /** The mean time between a service's changes of format. */
  readonly changeEvery: number;
  /** The second at which its clock first wraps. */
  readonly wrapAt: number;
}

const pmtPidOf = (serviceId: number) => 0x100 * serviceId;

export class Transmitter {
  private readonly eras = new Map<number, Era[]>();
  private readonly start90k: number;
  private readonly fixed: { pat: Uint8Array; sdt: Uint8Array };
  private guide: { programme: number; sections: Uint8Array[] } | undefined;

  constructor(
    readonly plan: TransmitterPlan,
    random: ReturnType<typeof seededRandom>,
  ) {
    const { serviceIds, transportStreamId } = plan;
    const programs = serviceIds.map((serviceId) => ({
      serviceId,
      name: `Soak ${serviceId}`,
      pmtPid: pmtPidOf(serviceId),
    }));
    this.fixed = {
      pat: encodePat(transportStreamId, programs),
      sdt: encodeSdt(transportStreamId, programs as never, true),
    };
    this.start90k = 2 ** 33 - plan.wrapAt * 90_000;
    const formats = [videoFormats(), soundFormats()];
    for (const serviceId of serviceIds) {
      const eras: Era[] = [];
      for (let cycle = 0; cycle * CYCLE < plan.seconds; cycle += random.integer(1, (2 * plan.changeEvery) / CYCLE)) {
        const streams = formats.map((list, index) => ({
          ...list[random.integer(0, list.length - 1)],
          pid: pmtPidOf(serviceId) + 16 * (index + 1) + random.integer(0, 1),
        }));
        const layout = { serviceId, pmtPid: pmtPidOf(serviceId), pcrPid: streams[0].pid, streams };
        eras.push({ cycle, streams, pmt: encodePmt(layout, eras.length % VERSIONS) });
      }
      this.eras.set(serviceId, eras);
    }
  }

  /** Whether a service changes its formats between two of the transmitter's seconds. */
  changesWithin(serviceId: number, from: number, to: number) {
    const cycle = Math.floor(to / CYCLE);
    return cycle * CYCLE > from && this.eras.get(serviceId).some((era) => era.cycle === cycle);
  }

  /** Returns what makes the packets of each tick in turn. Ticks that are made and thrown away are lost packets. */
  listen() {
    const packetizers = new Map<number, Packetizer>();
    const on = (pid: number) => packetizers.get(pid) ?? packetizers.set(pid, new Packetizer(pid)).get(pid);
    const room = new Uint8Array(512 * PACKET_BYTES);
    let filled = 0;
    const next = () => room.subarray(filled, (filled += PACKET_BYTES));
    const drain = (packetizer: Packetizer) => {
      while (packetizer.busy) packetizer.write(next());
    };
    const section = (pid: number, bytes: Uint8Array) => {
      on(pid).loadSection(bytes);
      drain(on(pid));
    };
    const ticks90k = (seconds: number) => this.start90k + Math.round(seconds * 90_000);
    let known = { cycle: -1, eras: [] as Era[] };

    return (tick: number) => {
      const [cycle, place] = [Math.floor(tick / TICKS_PER_CYCLE), tick % TICKS_PER_CYCLE];
      if (cycle !== known.cycle)
        known = { cycle, eras: [...this.eras.values()].map((eras) => eras.findLast((era) => era.cycle <= cycle)) };
      filled = 0;
      if (place % 5 === 0) {
        section(0, this.fixed.pat);
        known.eras.forEach(({ pmt }, index) => section(pmtPidOf(this.plan.serviceIds[index]), pmt));
      }
      if (place % 25 === 1) section(0x11, this.fixed.sdt);
      if (place === 2) section(0x14, encodeTdt(STATION_EVENING + tick * TICK));
      if (place === 3) for (const bytes of this.guideAt(STATION_EVENING + tick * TICK)) section(0x12, bytes);
      for (const { streams } of known.eras) {
        streams.forEach(({ pid, units }, index) => {
          for (const { payload, sent, dts, pts } of units) {
            if (Math.floor(sent / TICK + 1e-6) !== place) continue;
            const [dts90k, pts90k] = [dts, pts].map((time) => ticks90k(cycle * CYCLE + LEAD + time));
            on(pid).load(encodePes({ streamId: index === 0 ? 0xe0 : 0xc0, dts90k, pts90k, payload }));
            drain(on(pid));
          }
        });
      }
      for (const { streams } of known.eras) on(streams[0].pid).writePcr(next(), ticks90k((tick + 1) * TICK));
      return room.slice(0, filled);
    };
  }

  /** Now and next, and the next segment of the schedule. */
  private guideAt(utc: number) {
    const programme = Math.floor(utc / PROGRAMME_SECONDS);
    if (this.guide?.programme === programme) return this.guide.sections;
    const event = (index: number) => {
      const start = index * PROGRAMME_SECONDS;
      return eventBytes({
        eventId: index % 0x10000,
        start,
        end: start + PROGRAMME_SECONDS,
        title: `Show ${index % 1000}`,
      });
    };
    const perSegment = SEGMENT_SECONDS / PROGRAMME_SECONDS;
    const [day, segment] = [Math.floor(utc / 86400), Math.floor(utc / SEGMENT_SECONDS) + 1];
    const later = Array.from({ length: perSegment }, (_, index) => event(segment * perSegment + index));
    const sections = this.plan.serviceIds.flatMap((serviceId) => {
      const ids = { serviceId, transportStreamId: this.plan.transportStreamId, originalNetworkId: ORIGINAL_NETWORK_ID };
      const present = { ...ids, tableId: 0x4e, version: programme % VERSIONS, lastSectionNumber: 1, segmentLast: 1 };
      return [
        ...[0, 1].map((sectionNumber) => eitSection([event(programme + sectionNumber)], { ...present, sectionNumber })),
        eitSection(later, { ...ids, tableId: 0x50, version: day % VERSIONS, sectionNumber: 8 * (segment - 8 * day) }),
      ];
    });
    return (this.guide = { programme, sections }).sections;
  }
}
