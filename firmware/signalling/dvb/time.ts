// Dates and times, EN 300 468 annex C. They count seconds since 1970 on the broadcaster's clock: see `toUtc`.
import type { BitReader } from "../bit-reader.ts";

const MJD_OF_1970 = 40587;
/** The 16-bit date wraps on 23 April 2038. Nothing was broadcast before 1970, so such dates lie after the wrap. */
const MJD_WRAP = 0x10000;
const DAY = 86400;

/** NaN if a digit is not decimal. */
export function readBcd(reader: BitReader, digits: number): number {
  let value = 0;
  for (let index = 0; index < digits; index++) {
    const digit = reader.bits(4);
    value = digit > 9 ? NaN : value * 10 + digit;
  }
  return value;
}

/** In seconds. Undefined if it is all ones, or no valid time. */
export function readDuration(reader: BitReader): number | undefined {
  const [hours, minutes, seconds] = [readBcd(reader, 2), readBcd(reader, 2), readBcd(reader, 2)];
  return hours >= 0 && minutes < 60 && seconds <= 60 ? hours * 3600 + minutes * 60 + seconds : undefined;
}

/** Undefined if it is all ones, or no valid time. */
export function readTime(reader: BitReader): number | undefined {
  const mjd = reader.bits(16);
  const ofDay = readDuration(reader);
  if (ofDay === undefined || ofDay > DAY) return undefined;
  return (mjd + (mjd < MJD_OF_1970 ? MJD_WRAP : 0) - MJD_OF_1970) * DAY + ofDay;
}

/** Such as `2019-01-22T12:52:09Z`. */
export function isoTime(utc: number): string {
  return new Date(utc * 1000).toISOString().replace(/\.\d+Z$/, "Z");
}
