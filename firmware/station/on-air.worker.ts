import { serveJob } from "../runtime/threads/job.ts";
import { stationSignal } from "./on-air-signal.ts";

let signal: ReturnType<typeof stationSignal> | undefined;
serveJob<number, Uint8Array>((startUtc, transfer) => {
  const { value } = (signal ??= stationSignal(startUtc)).next();
  transfer.push(value.buffer);
  return value;
});
