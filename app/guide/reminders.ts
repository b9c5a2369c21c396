import { DOCUMENTS, type Programme } from "../api.ts";
import type { LineUp } from "../channels/line-up.ts";
import { fieldsOf, itemsOf, numberOf, parseFields, textOf } from "../fields.ts";
import type { Host } from "../host.ts";
import { Stored } from "../stored.ts";
import { MINUTE } from "./calendar.ts";
import type { Schedule, Showing } from "./schedule.ts";

/** A reminder comes this long before its programme. */
const NOTICE = MINUTE;

interface Reminder extends Programme {
  /** The channel's `id`, which a scan does not change. */
  readonly channel: number;
}

function reminderOf(value: unknown): Reminder[] {
  const { channel, start, end, eventId, title } = fieldsOf(value);
  if (typeof channel !== "number" || typeof start !== "number" || typeof end !== "number") return [];
  return [{ channel, start, end, eventId: numberOf(eventId) ?? 0, title: textOf(title) ?? "" }];
}

function saveReminders(reminders: readonly Reminder[]): string {
  return `${JSON.stringify({ version: DOCUMENTS.reminders.version, reminders }, undefined, 2)}\n`;
}

const isFor = (reminder: Reminder, { channel, programme }: Showing): boolean =>
  reminder.channel === channel.id && reminder.start === programme.start;

/** The programmes that the viewer wants to be told of, the soonest first. */
export class Reminders {
  readonly stored: Stored<readonly Reminder[]>;

  constructor(
    host: Host,
    text: string | undefined,
    private readonly lineUp: () => LineUp,
  ) {
    const reminders = itemsOf(parseFields(text).reminders).flatMap(reminderOf);
    this.stored = new Stored<readonly Reminder[]>(host, "reminders", reminders, saveReminders);
  }

  /** Those whose channel is in reach. */
  get showings(): Showing[] {
    return this.stored.value.flatMap((reminder) => this.showingOf(reminder) ?? []);
  }

  has(showing: Showing): boolean {
    return this.stored.value.some((reminder) => isFor(reminder, showing));
  }

  toggle(showing: Showing): void {
    const others = this.stored.value.filter((reminder) => !isFor(reminder, showing));
    const { eventId, start, end, title } = showing.programme;
    this.replace(this.has(showing) ? others : [...others, { channel: showing.channel.id, eventId, start, end, title }]);
  }

  /** Moves each with its programme. */
  follow(schedule: Schedule): void {
    const reminders = this.stored.value.map((reminder) => {
      const showing = this.showingOf(reminder);
      const moved = showing && schedule.follow(showing);
      return moved && moved.start !== reminder.start ? { ...reminder, start: moved.start, end: moved.end } : reminder;
    });
    if (reminders.some((reminder, index) => reminder !== this.stored.value[index])) this.replace(reminders);
  }

  /** When the next that is not yet due will be. */
  nextAfter(now: number): number | undefined {
    return this.stored.value.map(({ start }) => start - NOTICE).find((due) => due > now);
  }

  /** Removes those that are due, and returns the ones whose programme is not over. */
  takeDue(now: number): Showing[] {
    const due = this.stored.value.filter(({ start }) => start - NOTICE <= now);
    if (due.length > 0) this.replace(this.stored.value.filter((reminder) => !due.includes(reminder)));
    return due.filter(({ end }) => end > now).flatMap((reminder) => this.showingOf(reminder) ?? []);
  }

  private showingOf(reminder: Reminder): Showing | undefined {
    const channel = this.lineUp().byId(reminder.channel);
    return channel && { channel, programme: reminder };
  }

  private replace(reminders: Reminder[]): void {
    this.stored.set(reminders.sort((a, b) => a.start - b.start));
  }
}
