import type { TunerReport } from "../../ports/signal.ts";
import { NoSignalError, type Feed } from "../../ports/tuner.ts";
import { isGone } from "../errno.ts";
import { pause, wallSeconds } from "../waiting.ts";
import { tunerError } from "./frontends.ts";
import type { Meter } from "./meter.ts";
import { NO_WHOLE_STREAM, PACKET_BYTES, type PacketTap } from "./packet-tap.ts";

/** A front end that has locked. */
export interface Reception {
  readonly tap: PacketTap;
  readonly meter: Meter;
}

export interface FeedOwner {
  /** Undefined if the feed was closed first. Rejects if there is no lock. */
  readonly reception: Promise<Reception | undefined>;
  /** Called once, after which the feed leaves the devices alone. */
  closed(failed: boolean): void;
  warn(message: string): void;
}

const READ_SECONDS = 0.02;
const METER_SECONDS = 0.5;
const FIRST_PACKET_SECONDS = 3;
/** A USB tuner fails a status reading now and then. */
const MOST_METER_FAILURES = 5;

/** The packets of one tuning. While the signal is lost, the kernel goes on searching and reads give no bytes. */
export class DvbFeed implements Feed {
  readonly live = true;
  private report: TunerReport | undefined;
  private open = true;
  private failure: Error | undefined;
  private metering: Promise<void> | undefined;
  private meterFailures = 0;
  private metered = { at: -Infinity, bytes: 0 };
  private readAt = -Infinity;
  private firstPacketBy: number | undefined;

  constructor(
    private readonly name: string,
    private readonly owner: FeedOwner,
  ) {
    // A failure shows when the feed is read, if it ever is.
    owner.reception.catch(() => undefined);
  }

  // These are properties so that a feed can be spread into a wrapper.
  readonly signal = (): TunerReport | undefined => this.report;

  readonly close = (): void => {
    if (!this.open) return;
    this.open = false;
    this.owner.closed(this.failure !== undefined && !(this.failure instanceof NoSignalError));
  };

  readonly read = async (): Promise<Uint8Array | undefined> => {
    try {
      const reception = await this.owner.reception;
      return reception && (await this.next(reception));
    } catch (error) {
      if (!this.open && !this.failure) return undefined;
      this.failure = tunerError(this.name, error);
      this.close();
      throw this.failure;
    }
  };

  private async next(reception: Reception): Promise<Uint8Array | undefined> {
    const { tap } = reception;
    if (!this.report && this.open) await this.measure(reception);
    const reported = this.report;
    this.firstPacketBy ??= wallSeconds() + FIRST_PACKET_SECONDS;
    for (;;) {
      await pause(tap.drained ? Math.max(0, this.readAt + READ_SECONDS - wallSeconds()) : 0);
      if (this.failure) throw this.failure;
      if (!this.open) return undefined;
      this.readAt = wallSeconds();
      if (this.readAt >= this.metered.at + METER_SECONDS) this.metering ??= this.measure(reception);
      const { overflows } = tap;
      const packets = tap.read();
      if (overflows === 0 && tap.overflows > 0)
        this.owner.warn(`${this.name} was not read in time, so packets were lost`);
      if (packets.length > 0 || (tap.bytes > 0 && this.report !== reported)) return packets;
      if (tap.bytes === 0 && this.readAt > this.firstPacketBy) throw this.silence();
    }
  }

  private silence(): NoSignalError {
    return new NoSignalError(
      this.report?.locked === false
        ? `the signal of ${this.name} is too weak to stay locked`
        : `${this.name} locks and gives no packets; if every channel does so, ${NO_WHOLE_STREAM}`,
    );
  }

  private async measure({ tap, meter }: Reception): Promise<void> {
    const packets = Math.round((tap.bytes - this.metered.bytes) / PACKET_BYTES);
    this.metered = { at: wallSeconds(), bytes: tap.bytes };
    try {
      this.report = await meter.read(packets, tap.overflows);
      this.meterFailures = 0;
    } catch (error) {
      if (this.open && (isGone(error) || ++this.meterFailures >= MOST_METER_FAILURES)) {
        this.failure = tunerError(this.name, error);
      }
    }
    this.metering = undefined;
  }
}
