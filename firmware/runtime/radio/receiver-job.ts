import type { SampleFormat } from "../../../hal/ports/samples.ts";
import type { LayerName } from "../../signalling/arib/transmission.ts";
import { IsdbReceiver, type Received } from "../isdb/isdb-receiver.ts";
import { inlineJob, WorkerJob, type Job, type JobHandler } from "../threads/job.ts";

/** `split` shares the work between the caller's thread and another; `apart` leaves the caller's free. */
export type Threading = "inline" | "split" | "apart";

export interface ReceiverRequest {
  /** These two are the same in every request. */
  readonly format: SampleFormat;
  readonly layer: LayerName | undefined;
  /** Undefined at the end. */
  readonly bytes: Uint8Array | undefined;
}

export function receiverHandler(split = false): JobHandler<ReceiverRequest, Received> & { close(): void } {
  let receiver: IsdbReceiver | undefined;
  const handle = ({ format, layer, bytes }: ReceiverRequest): Promise<Received> =>
    (receiver ??= new IsdbReceiver(format, layer, split)).receive(bytes);
  return Object.assign(handle, { close: () => receiver?.close() });
}

/** It takes one call at a time. */
export function startReceiverJob(threading: Threading): Job<ReceiverRequest, Received> {
  if (threading === "apart") return new WorkerJob("receiver");
  const handler = receiverHandler(threading === "split");
  return { ...inlineJob(handler), close: () => handler.close() };
}
