import type { MultiplexRef, RecordingInfo, RecordingJob } from "../api.ts";
import type { Channel } from "../channels/line-up.ts";
import { HOUR } from "../guide/calendar.ts";
import type { Model } from "../model.ts";
import { MARGINS, needSameTuner, Timetable, type Booking } from "./timetable.ts";

/** How long the record key records where the guide knows of no programme. */
const UNGUIDED_SECONDS = 2 * HOUR;
/** The key of such a job says when it ends. */
const UNGUIDED_KEY = /^until (\S+)/;
const keyOf = ({ programme }: Booking): string => `timer ${programme.id}`;

export function jobFor(key: string, channel: Channel, start: number | undefined): RecordingJob {
  const { multiplex, serviceId, id: channelId, name = channel.number } = channel;
  return { key, channel: { multiplex, serviceId }, channelId, channelName: name, title: name, start };
}

/** Decides what is being recorded: the timers that are due, and what the record key has started. */
export class Recorder {
  readonly timetable: Timetable;
  /** As the firmware lists them, the newest first. */
  recordings: readonly RecordingInfo[] = [];
  private running = new Map<
    string,
    { readonly channel: Channel; readonly job: RecordingJob; readonly timer?: number }
  >();
  private unguided = 0;

  constructor(private readonly model: Model) {
    this.timetable = new Timetable(model.host, model.start.documents.timers, () => model.lineUp);
  }

  get jobs(): RecordingJob[] {
    return Array.from(this.running.values(), ({ job }) => job);
  }

  /** Where an idle tuner should listen: with a recording that holds it, or ahead of the next timer. */
  get multiplex(): MultiplexRef | undefined {
    const { now = -Infinity } = this.model.calendar;
    const [running] = this.running.values();
    const soon = this.timetable.bookings.find(({ programme }) => programme.start - MARGINS.listening <= now);
    return (running ?? soon)?.channel.multiplex;
  }

  /** The key of the job that is recording a channel. */
  jobOn(channel: Channel): string | undefined {
    return [...this.running].find(([, running]) => running.channel.id === channel.id)?.[0];
  }

  /** Starts and ends timers. Returns the channels of those that have just started. */
  advance(): Channel[] {
    const { now } = this.model.calendar;
    if (now === undefined || !this.model.start.canRecord) return [];
    const due = this.timetable.advance(now);
    const keys = due.map(keyOf);
    const started = due.filter((booking) => !this.running.has(keyOf(booking)));
    for (const [key, running] of this.running) {
      const ousted =
        running.timer === undefined ? started.some((booking) => needSameTuner(booking, running)) : !keys.includes(key);
      if (ousted) this.running.delete(key);
    }
    for (const booking of started) {
      const { channel, programme } = booking;
      const plain = jobFor(keyOf(booking), channel, Math.max(now, programme.start));
      const job = { ...plain, title: programme.title || plain.title, minimumAge: programme.minimumAge };
      this.running.set(job.key, { channel, job, timer: programme.id });
    }
    return started.map(({ channel }) => channel);
  }

  /** Records a channel until its programme ends. */
  start(channel: Channel): void {
    const { schedule, calendar, host, lineUp } = this.model;
    const [programme] = schedule.present([channel]);
    if (programme && lineUp.byId(channel.id)) return void this.timetable.add({ channel, programme });
    const key = `until ${host.timers.now + UNGUIDED_SECONDS} ${this.unguided++}`;
    this.runUnguided(channel, jobFor(key, channel, calendar.now));
  }

  /** Goes on with what the record key started before the app was started again. Timers come back from the timetable. */
  adopt(jobs: readonly RecordingJob[]): void {
    for (const job of jobs.filter(({ key }) => UNGUIDED_KEY.test(key)))
      this.runUnguided(this.model.lineUp.find(job.channel) ?? { ...job.channel, id: 0, number: job.channelName }, job);
  }

  stop(key: string): void {
    const timer = this.running.get(key)?.timer;
    if (timer !== undefined) this.timetable.remove(timer);
    this.running.delete(key);
  }

  erase({ name, job }: RecordingInfo): void {
    if (job !== undefined) this.stop(job);
    this.timetable.setPosition(name, undefined);
    this.model.host.send({ type: "erase", recording: name });
  }

  private runUnguided(channel: Channel, job: RecordingJob): void {
    const { timers } = this.model.host;
    this.running.set(job.key, { channel, job });
    timers.start(job.key, Number(UNGUIDED_KEY.exec(job.key)?.[1]) - timers.now, () => this.stop(job.key));
  }
}
