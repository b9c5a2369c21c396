import type { AppEvent, Command, Questions } from "../../../app/api.ts";
import type { Cancel, Clock } from "../../../hal/ports/clock.ts";
import { Sandbox } from "./sandbox.ts";

export interface AppEnvironment {
  readonly answers: Questions;
  /** The events that tell a newly started app all that it needs to know. */
  introduction(restarted: boolean): AppEvent[];
  obey(command: Exclude<Command, { type: "wake" }>): void;
  crashed(error: unknown): void;
}

/** An app that keeps crashing is started no more often than this, and leaves the CPU to picture and sound. */
const RESTART_INTERVAL = 2;

/** Runs the app, keeps its timer, and starts it again when it throws, hangs or runs out of memory. */
export class AppHost {
  private sandbox: Sandbox | undefined;
  /** Obeying a command can raise an event, which waits here for its turn. */
  private readonly events: AppEvent[] = [];
  private dispatching = false;
  private cancelTimer: Cancel | undefined;
  private lastRestart = -Infinity;
  private stopped = false;

  constructor(
    private readonly code: string,
    private readonly clock: Clock,
    private readonly environment: AppEnvironment,
  ) {}

  /** How much memory the app's engine has taken. */
  get bytes(): number {
    return this.sandbox?.bytes ?? 0;
  }

  async start(restarted = false): Promise<void> {
    try {
      const sandbox = await this.clock.hold(Sandbox.create(this.code, this.environment.answers));
      if (this.stopped) return;
      this.sandbox = sandbox;
      this.send(...this.environment.introduction(restarted));
    } catch (error) {
      this.restart(error);
    }
  }

  /** Events for an app that is down are dropped: the introduction brings the next one up to date. */
  send(...events: AppEvent[]): void {
    if (!this.sandbox) return;
    this.events.push(...events);
    if (this.dispatching) return;
    this.dispatching = true;
    try {
      for (let event = this.events.shift(); event; event = this.events.shift()) {
        for (const command of this.sandbox.dispatch(event, this.clock.now())) this.obey(command);
      }
    } catch (error) {
      this.restart(error);
    } finally {
      this.dispatching = false;
    }
  }

  stop(): void {
    this.stopped = true;
    this.sandbox = undefined;
    this.cancelTimer?.();
  }

  private obey(command: Command): void {
    if (command.type === "wake") this.setTimer(command.at, () => this.send({ type: "wake" }));
    else this.environment.obey(command);
  }

  private setTimer(time: number, task: () => void): void {
    this.cancelTimer?.();
    this.cancelTimer = this.stopped ? undefined : this.clock.at(time, task);
  }

  private restart(error: unknown): void {
    this.sandbox = undefined;
    this.events.length = 0;
    this.environment.crashed(error);
    this.lastRestart = Math.max(this.clock.now(), this.lastRestart + RESTART_INTERVAL);
    this.setTimer(this.lastRestart, () => void this.start(true));
  }
}
