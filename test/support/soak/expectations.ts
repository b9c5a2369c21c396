// Tells the judge when picture and sound may be missing, from the air and from what the app asks of the firmware.
import type { ChannelRef, Command, RecordingJob, TunerCommand } from "../../../app/api.ts";
import type { Box } from "../../../firmware/runtime/box.ts";
import type { Clock } from "../../../hal/ports/clock.ts";
import type { Air } from "./air.ts";
import type { Cause, Judge } from "./judge.ts";

export const LOOK_EVERY = 0.25;
/** Below this gain a beep is too faint to be timed. */
const FAINTEST = 0.02;
/** A recording starts with this many seconds from before the key. */
const BACKLOG = 3;
const TUNER_COMMANDS = ["tune", "play", "probe", "listen"];

export class Expectations {
  /** How long the box was in each state, and how often the viewer met each thing. */
  readonly seconds = { live: 0, playback: 0, paused: 0, standby: 0, recording: 0 };
  readonly counts = { tunings: 0, scans: 0, recordings: 0, pauses: 0, losses: 0, formatChanges: 0, wraps: 0 };
  private tuner: TunerCommand = { type: "listen" };
  private jobs: readonly RecordingJob[] = [];
  private blank = false;
  private gain = 1;
  private lastTrouble: Cause | undefined;
  /** By name, the whole seconds of each recording at which the air was troubled. */
  private readonly flaws = new Map<string, Set<number>>();

  constructor(
    private readonly box: Box,
    private readonly clock: Clock,
    private readonly air: Air,
    private readonly judge: Judge,
  ) {}

  note(command: Command): void {
    const { judge, counts } = this;
    if (command.type === "volume") this.gain = command.gain;
    if (command.type === "volume" || command.type === "sound") judge.skipMarks(0.5);
    if (command.type === "blank") this.blank = command.on;
    if (command.type === "blank") judge.allow("channel change");
    if (command.type === "record") {
      const fresh = command.jobs.filter(({ key }) => this.jobs.every((job) => job.key !== key));
      for (const { temporary } of fresh) counts[temporary ? "pauses" : "recordings"]++;
      this.jobs = command.jobs;
    }
    if (!TUNER_COMMANDS.includes(command.type)) return;
    if (command.type === "probe" && this.tuner.type !== "probe") counts.scans++;
    if (command.type === "tune") counts.tunings++;
    this.tuner = command as TunerCommand;
    judge.context = JSON.stringify(command);
    judge.allow(command.type === "play" ? "playback" : "channel change");
  }

  /** Call it every `LOOK_EVERY` seconds. */
  look(): void {
    const { judge, tuner, seconds } = this;
    this.noteFlaws();
    if (this.gain < FAINTEST) judge.skipMarks(0.5);
    if (this.blank) judge.allow("channel change");
    if (tuner.type === "tune") this.lookAtLive(tuner.channel);
    else if (tuner.type === "play") this.lookAtPlayback(tuner.recording, tuner.speed);
    else {
      seconds.standby += LOOK_EVERY;
      judge.allow("channel change");
    }
    judge.check();
  }

  private lookAtLive(channel: ChannelRef): void {
    const { air, judge, counts } = this;
    const now = this.clock.now();
    const station = air.stationOf(channel);
    this.seconds.live += LOOK_EVERY;
    if (this.jobs.some((job) => air.stationOf(job.channel) !== station)) return judge.allow("tuner busy");
    const trouble = air.troubleOn(channel, now - LOOK_EVERY, now);
    if (trouble) judge.allow(trouble);
    if (trouble && trouble !== this.lastTrouble) counts[trouble === "format change" ? "formatChanges" : "losses"]++;
    this.lastTrouble = trouble;
    if (station.wraps.some((time) => time > now - LOOK_EVERY && time <= now)) counts.wraps++;
  }

  private lookAtPlayback(recording: string, speed: number): void {
    const { box, judge } = this;
    this.seconds[speed === 1 ? "playback" : "paused"] += LOOK_EVERY;
    const running = box["library"]["jobs"].get(recording);
    const { seconds, growing } = box["deck"]["tape"];
    // At the end of one that is growing, the playhead stands a little past what has been written.
    const position = Math.min(box["deck"].playhead.position, Math.floor(seconds));
    const flaws = this.flaws.get(running?.name ?? recording);
    const over = position === Math.floor(seconds) && !growing;
    if (speed !== 1 || over || flaws?.has(position) || flaws?.has(position + 1)) judge.allow("playback");
  }

  private noteFlaws(): void {
    const now = this.clock.now();
    const running = [...this.box["library"]["jobs"].values()].filter(({ active }) => active);
    if (running.some(({ job }) => !job.temporary)) this.seconds.recording += LOOK_EVERY;
    for (const { job, name, writer } of running) {
      const first = !this.flaws.has(name);
      if (first) this.flaws.set(name, new Set());
      if (!this.air.troubleOn(job.channel, now - LOOK_EVERY - (first ? BACKLOG : 0), now)) continue;
      for (let second = first ? 0 : Math.floor(writer.seconds); second <= writer.seconds; second++)
        this.flaws.get(name).add(second);
    }
  }
}
