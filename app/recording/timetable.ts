import { DOCUMENTS, isSameMultiplex, type Programme } from "../api.ts";
import type { LineUp } from "../channels/line-up.ts";
import { fieldsOf, flagOf, itemsOf, numberOf, parseFields, textOf } from "../fields.ts";
import { MINUTE } from "../guide/calendar.ts";
import type { Schedule, Showing } from "../guide/schedule.ts";
import type { Host } from "../host.ts";
import { Stored } from "../stored.ts";

/** In seconds. The tuner goes to the multiplex early, to hear whether the programme will be late. */
export const MARGINS = { listening: 5 * MINUTE, before: 30, after: 2 * MINUTE };

export interface Timer extends Programme {
  /** Never used twice. */
  readonly id: number;
  /** The channel's `id`, which a scan does not change. */
  readonly channel: number;
  /** It has begun, so a start that moves later no longer counts. */
  readonly begun?: boolean;
}

export interface Booking extends Showing {
  readonly programme: Timer;
}

interface Document {
  readonly nextId: number;
  readonly timers: readonly Timer[];
  /** Where the viewer left each recording, in seconds. */
  readonly positions: readonly (readonly [name: string, seconds: number])[];
}

function timerOf(value: unknown, index: number): Timer[] {
  const { id, channel, start, end, eventId, title, minimumAge, begun } = fieldsOf(value);
  if (typeof channel !== "number" || typeof start !== "number" || typeof end !== "number") return [];
  const programme = {
    start,
    end,
    eventId: numberOf(eventId) ?? 0,
    title: textOf(title) ?? "",
    minimumAge: numberOf(minimumAge),
  };
  return [{ id: numberOf(id) ?? -1 - index, channel, ...programme, begun: flagOf(begun) }];
}

function load(text: string | undefined): Document {
  const fields = parseFields(text);
  const timers = itemsOf(fields.timers).flatMap(timerOf);
  const positions = itemsOf(fields.positions).flatMap((entry) => {
    const [name, seconds] = itemsOf(entry);
    return typeof name === "string" && typeof seconds === "number" ? [[name, seconds] as const] : [];
  });
  return { nextId: Math.max(numberOf(fields.nextId) ?? 1, ...timers.map(({ id }) => id + 1)), timers, positions };
}

const save = (document: Document): string =>
  `${JSON.stringify({ version: DOCUMENTS.timers.version, ...document }, undefined, 2)}\n`;

/** One tuner cannot be on two frequencies. Sources that are not frequencies can all be read at once. */
export function needSameTuner(
  { channel: one }: Pick<Showing, "channel">,
  { channel: other }: Pick<Showing, "channel">,
): boolean {
  const bothTuned = typeof one.multiplex === "object" && typeof other.multiplex === "object";
  return bothTuned && !isSameMultiplex(one.multiplex, other.multiplex);
}

/** The programmes that are to be recorded, the soonest first. */
export class Timetable {
  readonly stored: Stored<Document>;

  constructor(
    host: Host,
    text: string | undefined,
    private readonly lineUp: () => LineUp,
  ) {
    // With no delay, since a recording would end with an app that failed before it had handed its timer over.
    this.stored = new Stored(host, "timers", load(text), save, 0);
  }

  /** Those whose channel is in reach. */
  get bookings(): Booking[] {
    return this.stored.value.timers.flatMap((programme) => {
      const channel = this.lineUp().byId(programme.channel);
      return channel ? [{ channel, programme }] : [];
    });
  }

  find({ channel, programme }: Showing): Timer | undefined {
    return this.stored.value.timers.find((timer) => timer.channel === channel.id && timer.start === programme.start);
  }

  add({ channel, programme }: Showing): Booking {
    const { nextId: id, timers } = this.stored.value;
    const { eventId, start, end, title, minimumAge } = programme;
    const timer = { id, channel: channel.id, eventId, start, end, title, minimumAge };
    this.replace([...timers, timer], id + 1);
    return { channel, programme: timer };
  }

  remove(id: number): void {
    this.replace(this.stored.value.timers.filter((timer) => timer.id !== id));
  }

  /** The first other booking that needs the tuner elsewhere during this one. */
  rivalOf(booking: Booking): Booking | undefined {
    const { start, end } = booking.programme;
    return this.bookings.find(
      (other) => other.programme.start < end && other.programme.end > start && needSameTuner(other, booking),
    );
  }

  /** Moves each with its programme's start and end. */
  follow(schedule: Schedule): void {
    for (const booking of this.bookings) {
      const { start, end } = schedule.follow(booking) ?? booking.programme;
      if (start !== booking.programme.start || end !== booking.programme.end)
        this.change(booking.programme.id, { start, end });
    }
  }

  /**
   * Drops those that are over, and returns those that are to be recorded now. Of two that need the tuner, a programme
   * comes before a margin, and otherwise the earlier one keeps it.
   */
  advance(now: number): Booking[] {
    const { timers } = this.stored.value;
    const left = timers.filter(({ end }) => now < end + MARGINS.after);
    if (left.length < timers.length) this.replace(left);
    const due = this.bookings.filter(({ programme }) => programme.begun ?? now >= programme.start - MARGINS.before);
    const onAir = due.filter(({ programme }) => programme.start <= now && now < programme.end);
    const running: Booking[] = [];
    for (const booking of new Set([...onAir, ...due]))
      if (!running.some((other) => needSameTuner(other, booking))) running.push(booking);
    for (const { programme } of running) if (!programme.begun) this.change(programme.id, { begun: true });
    return running;
  }

  /** When what is to be recorded or listened to may next change. */
  nextAfter(now: number): number | undefined {
    const moments = this.stored.value.timers
      .flatMap(({ start, end }) => [start - MARGINS.listening, start - MARGINS.before, start, end, end + MARGINS.after])
      .filter((moment) => moment > now);
    return moments.length > 0 ? Math.min(...moments) : undefined;
  }

  positionOf(name: string): number | undefined {
    return this.stored.value.positions.find(([other]) => other === name)?.[1];
  }

  setPosition(name: string, seconds: number | undefined): void {
    if (seconds === this.positionOf(name)) return;
    const others = this.stored.value.positions.filter(([other]) => other !== name);
    this.stored.set({ ...this.stored.value, positions: seconds === undefined ? others : [...others, [name, seconds]] });
  }

  private change(id: number, changes: Partial<Timer>): void {
    this.replace(this.stored.value.timers.map((timer) => (timer.id === id ? { ...timer, ...changes } : timer)));
  }

  private replace(timers: readonly Timer[], nextId = this.stored.value.nextId): void {
    this.stored.set({ ...this.stored.value, nextId, timers: [...timers].sort((a, b) => a.start - b.start) });
  }
}
