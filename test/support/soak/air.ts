// Two transmitters and the weather between them and the box, as a tuner's band on the file clock.
import type { ChannelRef } from "../../../app/api.ts";
import { FileClock } from "../../../hal/file/clock.ts";
import { NoSignalError, type Band, type Feed, type Tuning } from "../../../hal/ports/tuner.ts";
import type { seededRandom } from "../random.ts";
import { TICK, Transmitter } from "./transmitter.ts";

type Random = ReturnType<typeof seededRandom>;

/** Packets reach the box up to this many seconds late. */
const JITTER = 0.005;
const WRAP_SECONDS = 2 ** 33 / 90_000;

/**
 * The file clock stands still while a feed is read, so a live feed could never wait for it. This one lets the reads of
 * the air wait. A scan holds the clock as a whole, and so is given its packets ahead of their time.
 */
export class AirClock extends FileClock {
  private offered: { read: Promise<unknown>; wait(): void } | undefined;

  /** Settles at `time` if it is handed straight to `hold`, and otherwise at once. */
  arrival<T>(time: number, take: () => T): Promise<T> {
    const read = new Promise<T>((resolve, reject) => {
      const settle = () => {
        try {
          resolve(take());
        } catch (error) {
          reject(error as Error);
        }
      };
      let waiting = false;
      this.offered = { read: undefined, wait: () => ((waiting = true), this.at(time, settle)) };
      void Promise.resolve().then(() => waiting || settle());
    });
    return (this.offered.read = read);
  }

  override hold<T>(work: Promise<T>): Promise<T> {
    if (work !== this.offered?.read) return super.hold(work);
    this.offered.wait();
    return work;
  }
}

/** In a fade the packets stop. When the lock is lost, reading fails, and the tuner must be opened again. */
export interface Loss {
  readonly kind: "fade" | "lost lock";
  readonly from: number;
  readonly to: number;
}

export interface AirPlan {
  readonly seconds: number;
  /** The mean times between a service's changes of format, and between a frequency's losses. */
  readonly changeEvery: number;
  readonly lossEvery: number;
}

function drawLosses({ seconds, lossEvery }: AirPlan, random: Random): Loss[] {
  const losses: Loss[] = [];
  for (let to = 10; to < seconds;) {
    const from = to + 2 * lossEvery * random.fraction();
    to = from + 0.1 * 300 ** random.fraction();
    losses.push({ kind: random.fraction() < 0.7 ? "fade" : "lost lock", from, to });
  }
  return losses;
}

export class Air implements Band {
  readonly systems = ["dvb-t"] as const;
  /** `pace` is how many seconds of the box's clock one of the transmitter's takes. */
  private readonly stations: {
    frequencyHz: number;
    pace: number;
    transmitter: Transmitter;
    losses: Loss[];
    wraps: number[];
  }[];

  constructor(
    private readonly clock: AirClock,
    plan: AirPlan,
    private readonly random: Random,
  ) {
    this.stations = [
      { frequencyHz: 474e6, pace: 1 + 30e-6, serviceIds: [1, 2] },
      { frequencyHz: 506e6, pace: 1 - 30e-6, serviceIds: [3] },
    ].map(({ serviceIds, ...station }, index) => {
      // In 30 hours, each clock wraps twice.
      const wrapAt = Math.min(plan.seconds / 10, WRAP_SECONDS / 10) + 20 * index;
      const transmitter = new Transmitter({ ...plan, transportStreamId: index + 1, serviceIds, wrapAt }, random);
      const wraps = [wrapAt, wrapAt + WRAP_SECONDS].map((time) => time * station.pace);
      return { ...station, transmitter, losses: drawLosses(plan, random), wraps };
    });
  }

  tune({ frequencyHz }: Tuning) {
    return { name: `${frequencyHz} Hz`, repeatable: false, open: () => this.open(frequencyHz) };
  }

  stationOf({ multiplex }: ChannelRef) {
    return this.stationAt((multiplex as Tuning).frequencyHz);
  }

  /** What disturbs a service between two times. */
  troubleOn(channel: ChannelRef, from: number, to: number) {
    const { losses, transmitter, pace } = this.stationOf(channel);
    const loss = losses.find((one) => one.to > from);
    if (loss?.from <= to) return loss.kind;
    return transmitter.changesWithin(channel.serviceId, from / pace, to / pace) ? "format change" : undefined;
  }

  private stationAt(frequencyHz: number) {
    return this.stations.find((station) => station.frequencyHz === frequencyHz);
  }

  private open(frequencyHz: number): Feed {
    const { clock, random } = this;
    const station = this.stationAt(frequencyHz);
    const close = () => undefined;
    if (!station) return { live: true, close, read: () => Promise.reject(new NoSignalError("the channel is empty")) };
    const packetsOf = station.transmitter.listen();
    const losses = station.losses.filter(({ to }) => to > clock.now());
    let tick = Math.floor(clock.now() / station.pace / TICK);
    const read = () => {
      const time = (tick + 1) * TICK * station.pace;
      return clock.arrival(time + JITTER * random.fraction(), () => {
        const packets = packetsOf(tick++);
        while (losses[0]?.to <= time) losses.shift();
        const [loss] = losses;
        if (!(loss?.from <= time)) return packets;
        if (loss.kind === "lost lock") throw new NoSignalError("the signal is too weak to stay locked");
        // A fade starts anywhere, even inside a packet.
        return packets.subarray(0, loss.from > time - TICK ? random.integer(0, packets.length) : 0);
      });
    };
    return { live: true, close, read };
  }
}
