import {
  NoSignalError,
  SourceError,
  type Band,
  type DeliverySystem,
  type Feed,
  type Source,
  type Tuning,
} from "../../ports/tuner.ts";
import { linux } from "../linux.ts";
import type { Device, SystemCalls } from "../system-calls.ts";
import { attemptsFor, type Attempt } from "./attempts.ts";
import { DvbFeed, type Reception } from "./feed.ts";
import { listFrontends, tunerError, type Frontend } from "./frontends.ts";
import { lock } from "./lock.ts";
import { Meter, readStatus } from "./meter.ts";
import { PacketTap } from "./packet-tap.ts";

/** The channel is empty, or out of the tuner's range. */
export class NoCarrierError extends NoSignalError {}

export interface DvbOptions {
  /** Without it, each tuning takes the first adapter that is free and receives its system. */
  readonly adapter?: number;
  readonly warn: (message: string) => void;
  readonly system?: SystemCalls;
}

/** A front end sleeps once it is closed, and some take seconds to wake. It is kept for the next tuning or retry. */
const LINGER_MS = 5000;

const titles = (systems: readonly DeliverySystem[]): string => systems.join(", ").toUpperCase();

/** The `dvb://` name of the first adapter that receives any system of the box's. */
export async function findTuner(system: SystemCalls = linux): Promise<string | undefined> {
  const usable = (await listFrontends(system)).frontends.find(({ systems }) => systems.length > 0);
  return usable && `dvb://${usable.adapter}`;
}

/** The tuners of the Linux DVB API, version 5. One that is unplugged is looked for again at each tuning. */
export class DvbBand implements Band {
  private held: { readonly frontend: Frontend; readonly device: Device } | undefined;
  private tap: PacketTap | undefined;
  private feed: Feed | undefined;
  private linger: NodeJS.Timeout | undefined;
  /** The work on the devices, one tuning after another. */
  private work: Promise<unknown> = Promise.resolve();
  /** The settings that last locked for each tuning, which are tried first. */
  private readonly proven = new Map<string, string>();

  private constructor(
    readonly systems: readonly DeliverySystem[],
    private readonly options: DvbOptions,
    private readonly system: SystemCalls,
  ) {}

  /** Rejects with `SourceError` unless there is a tuner. */
  static async open(options: DvbOptions): Promise<DvbBand> {
    const { adapter, system = linux } = options;
    const name = `dvb://${adapter ?? ""}`;
    const { frontends, failures } = await listFrontends(system, adapter);
    const systems = [...new Set(frontends.flatMap((frontend) => frontend.systems))];
    if (systems.length > 0) return new DvbBand(systems, options, system);
    if (failures.length > 0) throw tunerError(name, failures[0]);
    const absent = adapter === undefined ? "there is no tuner in /dev/dvb" : `there is no /dev/dvb/adapter${adapter}`;
    const cause = frontends[0]
      ? `${frontends[0].title} receives no terrestrial or cable system that is supported`
      : absent;
    throw new SourceError(`cannot use ${name}: ${cause}`);
  }

  tune(tuning: Tuning, name = this.nameOf(tuning)): Source {
    return { name, repeatable: false, open: () => this.openFeed(tuning, name) };
  }

  /** Lets go of the tuner at once. It does so by itself soon after its last feed is closed. */
  close(): void {
    this.feed?.close();
    clearTimeout(this.linger);
    void this.enqueue(() => this.release());
  }

  private nameOf({ frequencyHz, system }: Tuning): string {
    return `dvb://${this.options.adapter ?? ""}/?frequency=${frequencyHz}&system=${system}`;
  }

  private openFeed(tuning: Tuning, name: string): Feed {
    this.feed?.close();
    clearTimeout(this.linger);
    let wanted = true;
    return (this.feed = new DvbFeed(name, {
      reception: this.enqueue(() => this.receive(tuning, name, () => wanted)),
      warn: this.options.warn,
      closed: (failed) => {
        wanted = false;
        // The kernel cannot finish unplugging a tuner while any of its nodes is open.
        void this.enqueue(() => (failed ? this.release() : this.closeTap()));
        this.linger = setTimeout(() => this.close(), LINGER_MS).unref();
      },
    }));
  }

  private async receive(tuning: Tuning, name: string, wanted: () => boolean): Promise<Reception | undefined> {
    if (!wanted()) return undefined;
    const { frontend, device } = await this.acquire(tuning, name);
    const key = JSON.stringify(tuning);
    const isProven = (attempt: Attempt): number => Number(JSON.stringify(attempt) === this.proven.get(key));
    const attempts = attemptsFor(tuning, frontend).sort((a, b) => isProven(b) - isProven(a));
    const outcome = await lock(device, attempts, wanted);
    if (!wanted()) return undefined;
    if (outcome === "refused")
      throw new NoCarrierError(`cannot use ${name}: it is out of the range of ${frontend.title}`);
    if (outcome === "empty") throw new NoCarrierError(`no signal found in ${name}`);
    if (outcome === "faint")
      throw new NoSignalError(`the signal of ${name} is too weak to lock to, or of another kind`);
    this.proven.set(key, JSON.stringify(outcome));
    this.tap = await PacketTap.open(this.system, frontend);
    const tuner = { name: frontend.title, frequencyHz: tuning.frequencyHz };
    return { tap: this.tap, meter: new Meter(device, outcome.system, tuner) };
  }

  private async acquire(tuning: Tuning, name: string): Promise<{ frontend: Frontend; device: Device }> {
    const suits = (frontend: Frontend): boolean => attemptsFor(tuning, frontend).length > 0;
    const { held } = this;
    // It may have been unplugged, and put back, since the last tuning.
    if (held && suits(held.frontend) && (await readStatus(held.device).catch(() => undefined)) !== undefined)
      return held;
    await this.release();
    const { frontends, failures } = await listFrontends(this.system, this.options.adapter);
    for (const frontend of frontends.filter(suits)) {
      try {
        return (this.held = { frontend, device: await this.system.open(frontend.path, "both") });
      } catch (error) {
        failures.unshift(error);
      }
    }
    if (failures.length > 0) throw failures[0];
    if (frontends.length === 0) throw new SourceError(`cannot use ${name}: the tuner has been unplugged`);
    throw notOffered(name, tuning.system, this.systems);
  }

  private async closeTap(): Promise<void> {
    await this.tap?.close();
    this.tap = undefined;
  }

  private async release(): Promise<void> {
    await this.closeTap();
    await this.held?.device.close();
    this.held = undefined;
  }

  private enqueue<T>(task: () => Promise<T>): Promise<T> {
    const result = this.work.then(task);
    this.work = result.catch(() => undefined);
    return result;
  }
}

export function notOffered(name: string, wanted: DeliverySystem, systems: readonly DeliverySystem[]): SourceError {
  return new SourceError(`cannot use ${name}: the tuner does not receive ${titles([wanted])}, only ${titles(systems)}`);
}
