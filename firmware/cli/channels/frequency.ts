// Lists give frequencies in MHz, kHz or Hz without saying which. A band spans less than a thousandfold, so one fits.
import type { DeliverySystem, Tuning } from "../../../app/api/channels.ts";

const GROUND_BAND = { leastHz: 30e6, mostHz: 2e9 };
/** From the lowest intermediate frequency to the Ka band. */
const SATELLITE_BAND = { leastHz: 900e6, mostHz: 30e9 };
const ISDB_RASTER_HZ = 1e6 / 7;
/** Lists round to the kilohertz. */
const ROUNDING_HZ = 1e3;

export const isSatellite = (system: DeliverySystem): boolean => ["dvb-s", "dvb-s2", "isdb-s"].includes(system);

const bandOf = (system: DeliverySystem): typeof GROUND_BAND => (isSatellite(system) ? SATELLITE_BAND : GROUND_BAND);

export function isInBand({ system, frequencyHz }: Tuning): boolean {
  return frequencyHz >= bandOf(system).leastHz && frequencyHz <= bandOf(system).mostHz;
}

/** A positive number, multiplied by a thousand until it reaches `least`. */
export function scaledUp(text: string | undefined, least: number): number | undefined {
  let value = /^\d+(\.\d*)?$/.test(text ?? "") ? Number(text) : 0;
  if (value === 0) return undefined;
  while (value < least) value *= 1000;
  return Math.round(value);
}

/** Undefined if no unit brings it into the system's band. */
export function frequencyOf(text: string, system: DeliverySystem): number | undefined {
  const frequencyHz = scaledUp(text, bandOf(system).leastHz) ?? 0;
  return isInBand({ system, frequencyHz }) ? frequencyHz : undefined;
}

/** Tools that know no ISDB-T list it as DVB-T, but only ISDB lies on sevenths of a megahertz. */
export function isOnIsdbRaster(frequencyHz: number): boolean {
  const steps = Math.round(frequencyHz / ISDB_RASTER_HZ);
  return steps % 7 !== 0 && Math.abs(frequencyHz - steps * ISDB_RASTER_HZ) <= ROUNDING_HZ;
}
