import type { SampleFormat } from "../../../hal/ports/samples.ts";
import type { SignalReport } from "../../../hal/ports/signal.ts";
import { NoSignalError, SourceError, type Feed, type Source } from "../../../hal/ports/tuner.ts";
import { LAYER_NAMES, segmentCount, segmentWidthHz, type LayerName } from "../../signalling/arib/transmission.ts";
import type { CarrierStatus } from "../isdb/demodulator.ts";
import { ControlTap } from "./control-tap.ts";
import { isAtsc, mayBeAtsc, reportAny, type AnyState, type RadioStandard } from "./detecting-receiver.ts";
import { startReceiverJob, type Threading } from "./receiver-job.ts";

export interface DemodulationOptions {
  readonly threading: Threading;
  /** Without it, the standard is detected. */
  readonly standard?: RadioStandard;
  /** Only this layer is decoded. */
  readonly layer?: LayerName;
  /** Feeds have `controls`, and a signal whose control carriers are all that can be received is not refused. */
  readonly controls?: boolean;
}

/** How many seconds of a source are searched before it is said to have no signal. */
const PATIENCE = { live: 4, recorded: 10 };
const READ_BYTES = 256 * 1024;
/** A recording this much wider than a channel may have its signal anywhere. */
const WIDE_RECORDING_HZ = 11e6;

/** The packets of the radio signal in a source of baseband samples. */
export class DemodulatedSource implements Source {
  readonly name: string;
  readonly repeatable: boolean;
  private latest: AnyState | undefined;
  /** Once a signal has been found, later feeds look for no other kind. */
  private standard: RadioStandard | undefined;
  private everFound = false;

  constructor(
    private readonly source: Source,
    private readonly format: SampleFormat,
    private readonly options: DemodulationOptions,
  ) {
    this.standard = options.standard;
    this.name = source.name;
    this.repeatable = source.repeatable;
  }

  /** The signal over the whole of the latest feed so far. */
  get report(): SignalReport | undefined {
    return this.latest && reportAny(this.latest);
  }

  open(): Feed {
    const { format, options } = this;
    const samples = this.source.open();
    const controls = options.controls ? new ControlTap(format, !mayBeAtsc(format, this.standard)) : undefined;
    if (this.standard === "atsc") controls?.stopListening();
    // It starts with the first samples, so a channel that is found empty before then costs no thread.
    let job: ReturnType<typeof startReceiverJob> | undefined;
    let closed = false;
    let recent: SignalReport | undefined;
    let previous: AnyState | undefined;
    let next: Promise<Uint8Array | undefined> | undefined;
    let ended = false;
    // One is filled while the other is demodulated. Being shared, they reach another thread without a copy.
    const rooms = [0, 1].map(() => new Uint8Array(new SharedArrayBuffer(READ_BYTES)));
    const readSamples = (): Promise<Uint8Array | undefined> => {
      const [room] = rooms.reverse();
      return samples.read(room && { room });
    };

    // It returns when there are packets or news of the signal, so a chunk may be empty.
    const read = async (): Promise<Uint8Array | undefined> => {
      while (!ended) {
        const bytes = await (next ?? readSamples());
        if (closed) break;
        ended = bytes === undefined;
        next = ended ? undefined : readSamples();
        next?.catch(() => undefined);
        controls?.push(bytes);
        if (controls?.dozing) {
          job?.close();
          job = previous = undefined;
          return bytes && new Uint8Array();
        }
        job ??= startReceiverJob(options.threading);
        const { packets, state } = await job.call({ format, standard: this.standard, layer: options.layer, bytes });
        if (state) {
          const outOfPatience = ended || state.seconds >= PATIENCE[samples.live ? "live" : "recorded"];
          if (state.carrier) this.standard = isAtsc(state.carrier) ? "atsc" : "isdb";
          if (this.standard === "atsc") controls?.stopListening();
          if (!controls || (controls.heardAt === undefined && outOfPatience)) this.check(state, outOfPatience);
          recent = reportAny(state, previous);
          this.latest = previous = state;
        }
        if (packets.length > 0 || state) return new Uint8Array(packets.buffer, packets.byteOffset, packets.length);
      }
      return undefined;
    };
    const close = (): void => {
      closed = true;
      samples.close();
      job?.close();
    };
    return { live: samples.live, read, signal: () => recent, controls, close };
  }

  /** Refuses a source that will never give what is wanted. Once it has, losing the signal is only damage. */
  private check({ carrier }: AnyState, outOfPatience: boolean): void {
    const { name, format } = this;
    if (this.everFound) return;
    if (!carrier) {
      const hint =
        format.rateHz > WIDE_RECORDING_HZ && !format.offsetHz ? "; if it is not in the middle, give --offset" : "";
      if (outOfPatience) throw new NoSignalError(`no signal found in ${name}${hint}`);
      return;
    }
    const layer = LAYER_NAMES.indexOf(this.options.layer ?? "a");
    if (layer >= (isAtsc(carrier) ? 1 : carrier.reception.hierarchy.layers.length))
      throw new SourceError(`the signal in ${name} has no layer ${LAYER_NAMES[layer] ?? ""}`);
    if (!isAtsc(carrier)) this.checkWidth(carrier, layer);
    this.everFound = true;
  }

  private checkWidth({ reception }: CarrierStatus, layer: number): void {
    const { name } = this;
    const { hierarchy, segments, bandwidth } = reception;
    if (segments < segmentCount(hierarchy) && (layer > 0 || !hierarchy.partial)) {
      const needed = `that takes ${((segmentCount(hierarchy) * segmentWidthHz(bandwidth)) / 1e6 + 0.5).toFixed(1)} MS/s`;
      throw new NoSignalError(
        `${name} holds only the centre segment, and layer ${LAYER_NAMES[layer] ?? ""} needs all 13: ${needed}`,
      );
    }
  }
}
