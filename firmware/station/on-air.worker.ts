import { serveJob } from "../runtime/threads/job.ts";
import { stationSignal } from "./on-air-signal.ts";
import type { StationRequest } from "./on-air.ts";

let signal: ReturnType<typeof stationSignal> | undefined;
serveJob<StationRequest, Uint8Array>(({ startUtc, drill }, transfer) => {
  const { value } = (signal ??= stationSignal(startUtc)).next(drill);
  transfer.push(value.buffer);
  return value;
});
