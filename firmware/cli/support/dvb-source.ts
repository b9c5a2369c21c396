// A tuner of the Linux DVB API, as one multiplex or as a band.
import { DvbBand, notOffered } from "../../../hal/linux/dvb/band.ts";
import { SourceError, type DeliverySystem, type Source, type Tuning } from "../../../hal/ports/tuner.ts";
import type { Region } from "../../signalling/region.ts";
import type { RadioBand } from "./band.ts";
import { parseDvbAddress, type DvbAddress } from "./dvb-address.ts";
import { warn } from "./messages.ts";

const SYSTEMS_OF: Readonly<Record<Region["standard"], readonly DeliverySystem[]>> = {
  isdb: ["isdb-t"],
  atsc: ["atsc", "qam-b"],
  dvb: ["dvb-t", "dvb-t2", "dvb-c"],
};

/** The sources on one adapter take turns with it. Each on its own would find it in use by the last. */
const bands = new Map<number | undefined, DvbBand>();

async function bandOf(adapter: number | undefined): Promise<DvbBand> {
  const band = bands.get(adapter) ?? (await DvbBand.open({ adapter, warn }));
  bands.set(adapter, band);
  return band;
}

/** What the other settings imply, or else the tuner's first system, which is terrestrial if any is. */
function systemOf(
  address: DvbAddress,
  offered: readonly DeliverySystem[],
  { standard }: Partial<Region>,
): DeliverySystem {
  const { STREAM_ID, SYMBOL_RATE, MODULATION } = address.parameters;
  if (address.system) return address.system;
  if (STREAM_ID) return "dvb-t2";
  if (SYMBOL_RATE) return "dvb-c";
  if (MODULATION) return offered.includes("qam-b") ? "qam-b" : "dvb-c";
  const wanted = standard ? SYSTEMS_OF[standard] : offered;
  return wanted.find((system) => offered.includes(system)) ?? wanted[0] ?? "dvb-t";
}

/** For an address with a frequency. Rejects with `SourceError`. */
export async function openDvbSource(name: string, region: Partial<Region>): Promise<Source> {
  const address = parseDvbAddress(name);
  const { adapter, frequencyHz, bandwidthHz, parameters } = address;
  if (frequencyHz === undefined) {
    throw new SourceError(`${name} needs a frequency, as in dvb://${adapter ?? ""}/?frequency=474M, or "scan --band"`);
  }
  const band = await bandOf(adapter);
  return band.tune({ system: systemOf(address, band.systems, region), frequencyHz, bandwidthHz, parameters }, name);
}

/** For an address with none. Its settings apply wherever a channel has none of its own. Rejects with `SourceError`. */
export async function openDvbBand(name: string): Promise<RadioBand> {
  const { adapter, system, bandwidthHz, parameters } = parseDvbAddress(name);
  const band = await bandOf(adapter);
  if (system && !band.systems.includes(system)) throw notOffered(name, system, band.systems);
  const tune = (tuning: Tuning): Source =>
    band.tune({
      ...tuning,
      system: system === "dvb-t2" && tuning.system === "dvb-t" ? system : tuning.system,
      bandwidthHz: tuning.bandwidthHz ?? bandwidthHz,
      parameters: { ...parameters, ...tuning.parameters },
    });
  // Band plans list DVB-T2's channels as DVB-T.
  const systems = band.systems.filter((other) => !system || other === system || `${other}2` === system);
  return { systems, tune, close: () => band.close() };
}
