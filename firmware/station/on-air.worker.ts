import { serveJob } from "../runtime/threads/job.ts";
import { stationSignal } from "./on-air-signal.ts";

const signal = stationSignal();
serveJob<undefined, Uint8Array>((_, transfer) => {
  const { value } = signal.next();
  transfer.push(value.buffer);
  return value;
});
