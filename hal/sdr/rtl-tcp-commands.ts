// What a client tells rtl_tcp. Each command is a code and a big-endian 32-bit value, and is never answered.
import type { SampleFormat } from "../ports/samples.ts";
import type { RtlTcpAddress } from "./rtl-tcp-address.ts";

const COMMAND_BYTES = 5;
const COMMANDS = { frequency: 0x01, rate: 0x02, manualGain: 0x03, gainTenthsDb: 0x04, ppm: 0x05, biasTee: 0x0e };

const HALF_SEGMENT_HZ = 3e6 / 14;
/** The least clears the segment's edge by a crystal's error, and the most clears it in an 8 MHz channel too. */
const SIDE_STEP_HZ = { least: 240e3, most: 320e3 };
/** The dongle's filter is flat to about this part of the rate, on each side. */
const FLAT_BAND = 0.4;

/** Tunes below the signal, so that the DC spike misses its centre segment, if the rate leaves room for that. */
export function formatOf({ rateHz, frequencyHz }: RtlTcpAddress): SampleFormat {
  if (frequencyHz === undefined) return { encoding: "cu8", rateHz };
  const room = Math.min(FLAT_BAND * rateHz - HALF_SEGMENT_HZ, SIDE_STEP_HZ.most);
  const offsetHz = room >= SIDE_STEP_HZ.least ? Math.round(room) : 0;
  return { encoding: "cu8", rateHz, centreHz: Math.round(frequencyHz) - offsetHz, offsetHz };
}

function command(code: number, value: number | boolean | undefined): Uint8Array {
  if (value === undefined) return new Uint8Array();
  const bytes = Buffer.alloc(COMMAND_BYTES, code);
  bytes.writeUInt32BE(Math.round(Number(value)) >>> 0, 1);
  return bytes;
}

export function setUpCommands({ ppm, gainDb, biasTee }: RtlTcpAddress, { rateHz, centreHz }: SampleFormat): Uint8Array {
  return Buffer.concat([
    command(COMMANDS.ppm, ppm),
    command(COMMANDS.rate, rateHz),
    command(COMMANDS.frequency, centreHz),
    command(COMMANDS.manualGain, gainDb === undefined ? undefined : gainDb !== "auto"),
    command(COMMANDS.gainTenthsDb, typeof gainDb === "number" ? 10 * gainDb : undefined),
    command(COMMANDS.biasTee, biasTee),
  ]);
}

export function tuneCommand({ centreHz }: SampleFormat): Uint8Array {
  return command(COMMANDS.frequency, centreHz);
}
