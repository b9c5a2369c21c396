import type { BroadcastTime, ZoneOffset } from "../api.ts";
import type { Host } from "../host.ts";
import { zonesOf } from "../scan/countries.ts";
import type { Settings } from "../settings.ts";

export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 86400;
/** A zone's offsets are asked for this far on each side of today, which covers the guide. */
const REACH = 20 * DAY;

export interface LocalTime {
  /** From 0, which is Sunday and January. */
  readonly weekday: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
}

/** The date and the time of day, which a box knows only from the broadcast. */
export class Calendar {
  broadcast: BroadcastTime | undefined;
  private zone: { readonly key: string; readonly offsets: readonly ZoneOffset[] } | undefined;

  constructor(
    private readonly host: Host,
    private readonly settings: () => Settings,
  ) {}

  /** In seconds since 1970. */
  get now(): number | undefined {
    return this.broadcast && this.broadcast.utc + this.host.timers.now - this.broadcast.at;
  }

  /** The viewer's, or else the broadcast's. */
  get country(): string | undefined {
    return this.settings().country ?? this.broadcast?.country;
  }

  /** Daylight saving goes by the time's own date. */
  offsetAt(utc: number): number {
    const { timeZone, country } = this.settings();
    const zoneKnown = timeZone !== undefined || (country !== undefined && zonesOf(country).length === 0);
    const stated = zoneKnown ? undefined : this.broadcast?.localOffset;
    if (stated) return utc >= (stated.changeAt ?? Infinity) ? stated.nextOffset : stated.offset;
    const offsets = this.offsetsOf(timeZone ?? zonesOf(this.country)[0] ?? this.country);
    return (offsets.findLast(([from]) => from <= utc) ?? offsets[0])?.[1] ?? 0;
  }

  local(utc: number): LocalTime {
    const date = new Date((utc + this.offsetAt(utc)) * 1000);
    return {
      weekday: date.getUTCDay(),
      month: date.getUTCMonth(),
      day: date.getUTCDate(),
      hour: date.getUTCHours(),
      minute: date.getUTCMinutes(),
    };
  }

  /** How many local midnights lie between now and then. */
  daysAhead(utc: number): number {
    const dayOf = (time: number): number => Math.floor((time + this.offsetAt(time)) / DAY);
    return dayOf(utc) - dayOf(this.now ?? utc);
  }

  /** The same time of day, so many days later. */
  addDays(utc: number, days: number): number {
    const then = utc + days * DAY;
    return then + this.offsetAt(utc) - this.offsetAt(then);
  }

  private offsetsOf(zone: string | undefined): readonly ZoneOffset[] {
    if (zone === undefined) return [];
    const today = Math.floor((this.now ?? 0) / DAY) * DAY;
    const key = `${zone} ${today}`;
    if (this.zone?.key !== key)
      this.zone = { key, offsets: this.host.ask.zoneOffsets(zone, today - REACH, today + REACH) };
    return this.zone.offsets;
  }
}
