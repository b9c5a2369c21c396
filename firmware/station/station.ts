import type { Source } from "../../hal/ports/tuner.ts";
import { TICKS_PER_SECOND, WRAP } from "../runtime/reception/timestamps.ts";
import { SDT_PID } from "../signalling/dvb/sdt.ts";
import { PAT_PID } from "../signalling/mpeg/pat.ts";
import { stationCarousels } from "./carousels.ts";
import { loadClip, looped } from "./clip.ts";
import { Multiplexer, type MultiplexPlan } from "./multiplexer.ts";
import { STATION_SERVICES, TRANSPORT_STREAM_ID, type StationService } from "./services.ts";
import { encodePat, encodePmt, type ProgramLayout } from "../runtime/mux/psi.ts";
import { encodeSdt } from "./tables.ts";

export const STATION_BITS_PER_SECOND = 6_000_000;
/** Where the station's clock starts unless it is told the time, so that every run is the same. */
export const STATION_EVENING = Date.parse("2027-01-04T19:20:00Z") / 1000;

const MPEG2_VIDEO = 0x02;
/** The clock starts just short of its 33-bit wrap, so that every run of the box goes through one. */
const START_90K = WRAP - 10 * TICKS_PER_SECOND;
const FIRST_PICTURE_90K = START_90K + 0.45 * TICKS_PER_SECOND;
const LEADS = { video: 0.4, audio: 0.1 };
const PACKETS_PER_READ = 256;

type Stream = ProgramLayout["streams"][number] & MultiplexPlan["streams"][number];

interface Program extends ProgramLayout {
  readonly streams: readonly Stream[];
}

/** A service's streams from its clip, with the sound of `soundClip`. */
export function programOf({ serviceId, name, clip, audioStreamType }: StationService, soundClip = clip): Program {
  const pmtPid = serviceId * 0x100;
  const own = loadClip(clip);
  const { audio } = soundClip === clip ? own : loadClip(soundClip);
  const streams = [
    {
      pid: pmtPid + 1,
      streamType: MPEG2_VIDEO,
      packets: looped(own.video, FIRST_PICTURE_90K),
      lead: LEADS.video,
      carriesPcr: true,
    },
    {
      pid: pmtPid + 2,
      streamType: audioStreamType,
      packets: looped(audio, FIRST_PICTURE_90K),
      lead: LEADS.audio,
      carriesPcr: false,
    },
  ];
  return { serviceId, name, pmtPid, pcrPid: pmtPid + 1, streams };
}

/** The programs with their PAT and PMTs, and the tables of a standard. */
export function multiplexerOf(
  programs: readonly Program[],
  { bitsPerSecond, tables, carousels }: Omit<MultiplexPlan, "start90k" | "streams">,
): Multiplexer {
  return new Multiplexer({
    bitsPerSecond,
    start90k: START_90K,
    tables: [
      { pid: PAT_PID, section: encodePat(TRANSPORT_STREAM_ID, programs), everySeconds: 0.09 },
      ...programs.map((program) => ({ pid: program.pmtPid, section: encodePmt(program), everySeconds: 0.09 })),
      ...tables,
    ],
    carousels,
    streams: programs.flatMap(({ streams }) => streams),
  });
}

/** The built-in multiplex: looping test cards with a clock and a guide, without end. */
export function createStationMultiplexer(
  bitsPerSecond = STATION_BITS_PER_SECOND,
  startUtc = STATION_EVENING,
): Multiplexer {
  const programs = STATION_SERVICES.map((service) => programOf(service));
  const tables = [{ pid: SDT_PID, section: encodeSdt(TRANSPORT_STREAM_ID, programs, true), everySeconds: 0.5 }];
  return multiplexerOf(programs, { bitsPerSecond, tables, carousels: stationCarousels(startUtc) });
}

/** Each feed has a multiplexer of its own. */
export function sourceOf(create: () => Multiplexer): Source {
  return {
    name: "the test station",
    repeatable: true,
    open() {
      const multiplexer = create();
      return { live: false, read: () => Promise.resolve(multiplexer.take(PACKETS_PER_READ)), close: () => undefined };
    },
  };
}

/** The test station as packets. `now` gives the UTC seconds at which the clock of each feed starts. */
export function testStation(now: () => number): Source {
  return sourceOf(() => createStationMultiplexer(STATION_BITS_PER_SECOND, now()));
}

export const TEST_STATION = testStation(() => STATION_EVENING);
