import type { ChannelRef } from "../../../app/api.ts";
import type { Cancel, Clock } from "../../../hal/ports/clock.ts";
import { SourceError } from "../../../hal/ports/tuner.ts";
import type { PacketBatch } from "../reception/multiplex.ts";
import { CLAIMS, type Claim, type Member, type SharedTuning, type Tunings } from "../reception/tunings.ts";
import { ServiceCutter } from "./service-cutter.ts";

export interface ServiceSink {
  /** The packets become the sink's. `arrival` is when the last of them came off the air. */
  data(packets: Uint8Array, arrival: number): void;
  /** Nothing more will come. Without a cause, the source has simply ended. */
  ended(cause: unknown): void;
}

/** A recording outlasts a lost signal or a busy tuner, and tries again after this many seconds. */
const RETRY = 3;

/** One service as a partial stream, from a tuning that it shares. It starts with the last few seconds, if there are any. */
export class ServiceTap {
  private readonly member: Member;
  private tuning: SharedTuning | undefined;
  private cutter: ServiceCutter | undefined;
  private cancel: Cancel | undefined;

  constructor(
    private readonly tunings: Tunings,
    private readonly clock: Clock,
    private readonly channel: ChannelRef,
    claim: Claim,
    private readonly sink: ServiceSink,
  ) {
    this.member = {
      claim,
      doze: false,
      batch: (batch) => this.take(batch),
      ended: (again) => again || this.stopped(undefined),
      failed: (error) => this.stopped(error),
    };
  }

  /** The sink may be given data before this returns. For a client, it throws `SourceError` if the channel is out of reach. */
  open(): void {
    try {
      const tuning = (this.tuning = this.tunings.join(this.channel.multiplex, this.member));
      if (!tuning) throw new SourceError("the channel's source is not connected");
      this.cutter ??= new ServiceCutter(tuning.tables, this.channel.serviceId);
      for (const batch of tuning.backlog.batches) if (this.tuning) this.take(batch);
    } catch (error) {
      if (this.member.claim !== CLAIMS.recording || !(error instanceof SourceError)) throw error;
      this.stopped(error);
    }
  }

  close(): void {
    this.cancel?.();
    if (this.tuning) this.tunings.leave(this.tuning, this.member);
    this.tuning = undefined;
  }

  private take({ packets, arrival }: PacketBatch): void {
    this.cutter?.cut(packets);
    const cut = this.cutter?.take();
    if (cut?.length) this.sink.data(cut.slice(), arrival);
  }

  private stopped(cause: unknown): void {
    const mayReturn = this.tuning?.mayReturn(cause) ?? typeof this.channel.multiplex === "object";
    this.close();
    if (mayReturn && this.member.claim === CLAIMS.recording)
      this.cancel = this.clock.at(this.clock.now() + RETRY, () => this.open());
    else this.sink.ended(cause);
  }
}
