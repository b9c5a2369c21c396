// The cable emergency alert message, SCTE 18 table 1.
import type { BitReader } from "../bit-reader.ts";
import { readCode } from "../mpeg/descriptors.ts";
import type { LongSection } from "../mpeg/section.ts";
import { parseMultipleString, type MultipleString } from "./multiple-string.ts";
import { hasKnownProtocol, PSIP_BASE_PID, readCounted, tableBody } from "./syntax.ts";

export const CABLE_ALERT_TABLE_ID = 0xd8;
export const OUT_OF_BAND_PID = 0x1ffc;
export const CABLE_ALERT_PIDS: readonly number[] = [PSIP_BASE_PID, OUT_OF_BAND_PID];

/** The event codes of 47 CFR 11.31 that are tests and demonstrations. */
const TEST_CODES = ["RWT", "RMT", "NPT", "NAT", "NST", "DMO"];
const TEST_PRIORITY = 0;

export interface ChannelNumber {
  readonly major: number;
  readonly minor: number;
}

export interface CableAlert {
  readonly eventId: number;
  readonly originatorCode: string;
  readonly eventCode: string;
  readonly natureOfActivation: MultipleString;
  /** How much longer the message lasts, in seconds; 0 if that is open. */
  readonly timeRemaining: number;
  /** In GPS seconds; 0 for now. */
  readonly eventStartTime: number;
  /** In minutes; 0 if that is open. */
  readonly eventDuration: number;
  readonly priority: number;
  /** 0.0 if there is none. */
  readonly detailsChannel: ChannelNumber;
  readonly text: MultipleString;
  /** FIPS codes, in which 0 stands for all. */
  readonly locations: readonly { readonly state: number; readonly subdivision: number; readonly county: number }[];
  /** Channels whose viewers are not to be interrupted. */
  readonly exceptions: readonly ChannelNumber[];
}

const readChannel = (body: BitReader): ChannelNumber => ({
  major: body.skip(6).bits(10),
  minor: body.skip(6).bits(10),
});

export function parseCableAlert(section: LongSection): CableAlert | undefined {
  const body = tableBody(section);
  const alert = {
    eventId: body.bits(16),
    originatorCode: readCode(body, 3),
    eventCode: readCode(body, body.bits(8)),
    natureOfActivation: body.block(8, parseMultipleString),
    timeRemaining: body.bits(8),
    eventStartTime: body.bits(32),
    eventDuration: body.bits(16),
    priority: body.skip(12).bits(4),
    // Each is preceded by an out-of-band source id, which only a cable box can use.
    detailsChannel: readChannel(body.skip(16)),
    text: body.skip(16).block(16, parseMultipleString),
    locations: readCounted(body, 8, () => ({
      state: body.bits(8),
      subdivision: body.bits(4),
      county: body.skip(2).bits(10),
    })),
    exceptions: readCounted(body, 8, () => ({ inBand: body.flag(), channel: readChannel(body.skip(7)) })).flatMap(
      ({ inBand, channel }) => (inBand ? [channel] : []),
    ),
  };
  return hasKnownProtocol(section) && !body.overrun ? alert : undefined;
}

export function isTestAlert({ priority, eventCode }: CableAlert): boolean {
  return priority === TEST_PRIORITY || TEST_CODES.includes(eventCode.toUpperCase());
}
