import type { SampleFormat } from "../../../hal/ports/samples.ts";
import type { DemodulatorReport } from "../../../hal/ports/signal.ts";
import type { LayerName } from "../../signalling/arib/transmission.ts";
import { AtscReceiver } from "../atsc/atsc-receiver.ts";
import { LEAST_RATE_HZ } from "../atsc/front-end.ts";
import { reportAtsc, type VsbStatus } from "../atsc/signal-report.ts";
import type { CarrierStatus } from "../isdb/demodulator.ts";
import { IsdbReceiver } from "../isdb/isdb-receiver.ts";
import { reportSignal } from "../isdb/signal-report.ts";
import type { Received, ReceiverState } from "./receiver.ts";

export type RadioStandard = "isdb" | "atsc";
type AnyCarrier = CarrierStatus | VsbStatus;
export type AnyState = ReceiverState<AnyCarrier>;
export type AnyReceived = Received<AnyCarrier>;

export const isAtsc = (carrier: AnyCarrier): carrier is VsbStatus => "levels" in carrier;

export function mayBeAtsc({ rateHz }: SampleFormat, standard: RadioStandard | undefined): boolean {
  return standard === "atsc" || (standard === undefined && rateHz >= LEAST_RATE_HZ);
}

/** Counts and rates are for the time since an earlier state, or else from the start. Undefined if no signal was found. */
export function reportAny(state: AnyState, since?: AnyState): DemodulatorReport | undefined {
  const { carrier } = state;
  if (!carrier) return undefined;
  return isAtsc(carrier) ? reportAtsc(state, carrier, since) : reportSignal({ ...state, carrier }, since);
}

/**
 * Receives whichever standard it finds first. ATSC joins the search only when ISDB-T has failed once, which takes 85 ms
 * of a signal that has no OFDM symbols, and then starts from the first sample. So a good ISDB-T signal pays nothing.
 */
export class DetectingReceiver {
  private isdb: IsdbReceiver | undefined;
  private atsc: AtscReceiver | undefined;
  /** The samples that the ATSC receiver is to have if it joins. */
  private held: Uint8Array[] | undefined;

  constructor(
    private readonly format: SampleFormat,
    standard: RadioStandard | undefined,
    layer: LayerName | undefined,
    threaded: boolean,
  ) {
    if (standard === "atsc") this.atsc = new AtscReceiver(format);
    else this.isdb = new IsdbReceiver(format, layer, threaded);
    if (this.isdb && mayBeAtsc(format, standard)) this.held = [];
  }

  /** Takes samples, which must stay unchanged until it answers, or undefined at their end. One call at a time. */
  async receive(bytes: Uint8Array | undefined): Promise<AnyReceived> {
    const { isdb } = this;
    const asIsdb = (await isdb?.receive(bytes)) ?? { packets: new Uint8Array(), state: undefined };
    if (isdb?.hasFound) this.atsc = this.held = undefined;
    if (this.held && (isdb?.hasFailed || !bytes)) {
      this.atsc = new AtscReceiver(this.format, this.held);
      this.held = undefined;
    }
    if (bytes) this.held?.push(new Uint8Array(bytes));
    const asAtsc = this.atsc?.receive(bytes);
    if (this.atsc?.hasFound) this.close();
    return asAtsc && !this.isdb ? asAtsc : asIsdb;
  }

  close(): void {
    this.isdb?.close();
    this.isdb = undefined;
  }
}
