import type { ChannelInfo, MultiplexRef } from "../../../app/api.ts";
import type { Source, Tuner } from "../../../hal/ports/tuner.ts";
import type { Region } from "../../signalling/region.ts";
import { serviceInfos } from "../scan/service-infos.ts";
import { ProgramTables } from "./program-tables.ts";

/** What is known of the multiplexes that one tuner reaches, each under the lasting name of its place. */
export class MultiplexList {
  /** The place of each of the tuner's sources. */
  readonly addresses: readonly string[];
  private readonly known = new Map<string, { readonly multiplex: MultiplexRef; readonly tables: ProgramTables }>();
  private readonly listed = new WeakMap<object, ChannelInfo[]>();
  private preferred: Partial<Region> = {};

  /** `given` is what the user has said of all of them. `onTables` is told of each new set of tables. */
  constructor(
    private readonly tuner: Tuner,
    private readonly given: Partial<Region>,
    private readonly onTables: (place: string, tables: ProgramTables) => void,
  ) {
    const names = tuner.addresses ?? tuner.sources.map(({ name }) => name);
    this.addresses = names.map((name, index) => (names.indexOf(name) === index ? name : `${name} (${index + 1})`));
  }

  /** The services of them all. */
  get channels(): ChannelInfo[] {
    return [...this.known.values()].flatMap(({ multiplex, tables }) => {
      const channels =
        this.listed.get(tables.services) ?? serviceInfos(tables).map((service) => ({ multiplex, ...service }));
      this.listed.set(tables.services, channels);
      return channels;
    });
  }

  placeOf(multiplex: MultiplexRef): string {
    return typeof multiplex === "number"
      ? (this.addresses[multiplex] ?? "")
      : `${multiplex.system}:${multiplex.frequencyHz}`;
  }

  sourceOf(multiplex: MultiplexRef): Source | undefined {
    return typeof multiplex === "number" ? this.tuner.sources[multiplex] : this.tuner.band?.tune(multiplex);
  }

  tablesOf(multiplex: MultiplexRef): ProgramTables {
    return this.known.get(this.placeOf(multiplex))?.tables ?? this.keep(multiplex, this.blankTables());
  }

  blankTables(): ProgramTables {
    const tables = new ProgramTables(this.given);
    tables.prefer(this.preferred);
    return tables;
  }

  keep(multiplex: MultiplexRef, tables: ProgramTables): ProgramTables {
    const place = this.placeOf(multiplex);
    this.known.set(place, { multiplex, tables });
    this.onTables(place, tables);
    return tables;
  }

  forget(multiplex: MultiplexRef): void {
    this.known.delete(this.placeOf(multiplex));
  }

  /** The viewer's settings, which count where nothing was given. */
  prefer(region: Partial<Region>): void {
    this.preferred = region;
    for (const { tables } of this.known.values()) tables.prefer(region);
  }
}
