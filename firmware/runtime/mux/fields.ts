// Writes the fields that the tables of ISO/IEC 13818-1 and EN 300 468 are made of.
import { UTF_8_SELECTOR } from "../../signalling/dvb/text.ts";
import { crc32 } from "../../signalling/mpeg/crc.ts";

export type Bytes = readonly number[];

export const MOST_DESCRIPTOR_BYTES = 255;
const UNDEFINED = 0xff;
const MJD_OF_1970 = 40587;
const DAY = 86400;

export const word = (value: number): number[] => [(value >> 8) & 0xff, value & 0xff];
export const counted = (bytes: Bytes): number[] => [bytes.length, ...bytes];
export const descriptor = ({ tag }: { tag: number }, body: Iterable<number>): number[] => [tag, ...counted([...body])];
/** A language or a country. */
export const code = (letters: string): number[] => [...Buffer.from(letters.padEnd(3), "latin1")];

/** Bytes after a 12-bit length, whose upper four bits are `flags`. */
export const loop = (bytes: Bytes, flags = 0xf): number[] => [...word((flags << 12) | bytes.length), ...bytes];

/** ASCII as it is, and anything else as UTF-8. */
export function text(characters: string): number[] {
  const bytes = [...Buffer.from(characters)];
  return bytes.length === characters.length ? bytes : [UTF_8_SELECTOR, ...bytes];
}

/** Hours, minutes and seconds in BCD. */
export function duration(seconds: number | undefined): number[] {
  if (seconds === undefined) return [UNDEFINED, UNDEFINED, UNDEFINED];
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor);
  return parts.map((part) => (Math.floor(part / 10) << 4) | (part % 10));
}

/** A Modified Julian Date and the time of day, from seconds since 1970. */
export function dateAndTime(utc: number | undefined): number[] {
  if (utc === undefined) return [UNDEFINED, UNDEFINED, ...duration(undefined)];
  return [...word(MJD_OF_1970 + Math.floor(utc / DAY)), ...duration(utc % DAY)];
}

export function withCrc(bytes: Bytes): Uint8Array {
  const crc = crc32(bytes);
  return Uint8Array.from([...bytes, ...word(crc >> 16), ...word(crc)]);
}
