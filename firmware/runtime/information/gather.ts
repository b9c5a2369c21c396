import type { Feed, Source } from "../../../hal/ports/tuner.ts";
import type { ServiceListing } from "../../signalling/listings.ts";
import type { Region } from "../../signalling/region.ts";
import { scramblingSeen } from "../reception/main-streams.ts";
import { MultiplexReader } from "../reception/multiplex-reader.ts";
import { ProgramTables } from "../reception/program-tables.ts";
import type { ServiceInformation } from "./service-information.ts";

export type Goal = "services" | "events";

export interface Gathered {
  readonly tables: ProgramTables;
  readonly information: ServiceInformation;
  /** Whether one is scrambled is judged by its packets, where any came. */
  readonly services: readonly ServiceListing[];
}

/** In seconds of the stream. The slowest table of services, the NIT, comes every 10 s (TS 101 211 clause 4.4). */
const LONGEST_CYCLE = 11;
/** Time for a packet of each service to show whether it is scrambled. */
const LEAST_SECONDS = 0.5;
/** A recording is cheap to read, so a table that is missing gets a few more chances. */
const RECORDING_SECONDS = 60;
/** The far days of a schedule may take minutes to come round. */
export const MOST_SECONDS: Readonly<Record<Goal, number>> = { services: LONGEST_CYCLE, events: 180 };
/** The TDT, the TOT, the SIT and the STT differ each time, and are no news. */
const CLOCK_TABLES = [0x70, 0x73, 0x7f, 0xcd];

/** One reading of a multiplex into its tables, as fast as its bytes come. */
export class Gathering {
  private readonly reader: MultiplexReader;
  private lastNews = 0;

  /** `onNews` is called for each section that has not been seen before. */
  constructor(
    private readonly tables: ProgramTables,
    private readonly goal: Goal,
    onNews?: () => void,
  ) {
    this.reader = new MultiplexReader(tables, {
      section: (_, section) => {
        if (CLOCK_TABLES.includes(section[0] ?? 0)) return;
        this.lastNews = this.reader.seconds;
        onNews?.();
      },
    });
  }

  /** Whether one is scrambled is judged by its packets, where any came. */
  get services(): ServiceListing[] {
    const { tables, reader } = this;
    const carried = new Map(tables.services.map((service) => [service.serviceId, service]));
    return tables.information.services.map((listing) => ({
      ...listing,
      scrambled: scramblingSeen(carried.get(listing.serviceId), reader.demux) ?? listing.scrambled,
    }));
  }

  /**
   * Reads until the services are all known, or for events to the end. Where no end is in sight, it stops when the tables
   * have had time to come round. The feed is closed, whatever happens.
   */
  async read(feed: Feed): Promise<void> {
    try {
      let bytes: Uint8Array | undefined;
      do {
        bytes = this.isEnough(feed) ? undefined : await feed.read();
        this.reader.accept(bytes);
        this.reader.demux.run();
      } while (bytes);
    } finally {
      feed.close();
    }
  }

  private isEnough(feed: Feed): boolean {
    const { goal } = this;
    const { seconds } = this.reader;
    const { information } = this.tables;
    return (
      (goal === "services" && seconds >= LEAST_SECONDS && information.complete) ||
      (goal === "services" && seconds >= RECORDING_SECONDS && information.services.length > 0) ||
      (feed.size === undefined && (seconds >= MOST_SECONDS[goal] || seconds - this.lastNews >= LONGEST_CYCLE))
    );
  }
}

/** Reads a multiplex as `Gathering` does, into tables of its own. */
export async function gather(
  source: Source,
  goal: Goal,
  given: Partial<Region>,
  onNews?: () => void,
): Promise<Gathered> {
  const tables = new ProgramTables(given);
  const gathering = new Gathering(tables, goal, onNews);
  await gathering.read(source.open());
  return { tables, information: tables.information, services: gathering.services };
}
