// How often the test station sends its network, its clock and its programmes.
import { NIT_PID } from "../signalling/dvb/nit.ts";
import { TDT_PID } from "../signalling/dvb/tdt.ts";
import { encodePresentFollowing, encodeSchedule, SCHEDULE_DAYS, SEGMENTS_PER_DAY } from "./guide/eit.ts";
import type { Carousel, Round } from "./multiplexer.ts";
import { STATION_SERVICES, TRANSPORT_STREAM_ID } from "./services.ts";
import { encodeNit, encodeTdt, encodeTot } from "./tables.ts";

const EIT_PID = 0x0012;
/** Today and tomorrow. */
const NEAR_DAYS = 2;

/** `startUtc` is the station's time at its first packet, in seconds since 1970. */
export function stationCarousels(startUtc: number): Carousel[] {
  const round = (everySeconds: number, encoders: readonly ((utc: number) => Uint8Array)[]): Round => ({
    everySeconds,
    sections: encoders.map((encode) => (seconds) => encode(startUtc + seconds)),
  });
  // The services take turns, which keeps the sections of one table apart.
  const days = (everySeconds: number, first: number, end: number): Round => {
    const segments = Array.from({ length: end * SEGMENTS_PER_DAY }, (_, index) => index).slice(
      first * SEGMENTS_PER_DAY,
    );
    return round(
      everySeconds,
      segments.flatMap((segment) => STATION_SERVICES.map((service) => (utc) => encodeSchedule(service, segment, utc))),
    );
  };
  const presentFollowing = ([0, 1] as const).flatMap((section) =>
    STATION_SERVICES.map((service) => (utc: number) => encodePresentFollowing(service, section, utc)),
  );
  return [
    { pid: NIT_PID, rounds: [round(0.5, [() => encodeNit(TRANSPORT_STREAM_ID, STATION_SERVICES)])] },
    { pid: TDT_PID, rounds: [round(1, [encodeTdt, encodeTot])] },
    { pid: EIT_PID, rounds: [round(1, presentFollowing), days(2, 0, NEAR_DAYS), days(8, NEAR_DAYS, SCHEDULE_DAYS)] },
  ];
}
