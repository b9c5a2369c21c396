import { onTestFinished } from "vitest";
import type { Chunk, Switch } from "../../firmware/runtime/playback/decode-handler.ts";
import type { DecodeJob } from "../../firmware/runtime/playback/decode-queue.ts";

/** Chunks whose times are `step` apart, or that have none. */
export function chunksOf(parts: readonly Uint8Array[], step?: number, start = 0) {
  return parts.map((bytes, index) => ({ bytes, time: step && start + index * step, afterGap: false }));
}

/** Gives a job one chunk at a time, as a broadcast does, and takes all that it has after each. */
export async function runJob<Setup, Output, Counters>(
  job: DecodeJob<Setup, Output, Counters>,
  setup: Setup,
  chunks: readonly (Chunk | Switch<Setup>)[],
  afterOutput: (count: number) => void = () => undefined,
) {
  onTestFinished(() => job.close());
  const request = { setup: undefined, chunks: [], limit: 1, lateBefore: undefined, spare: [] };
  const outputs: Output[] = [];
  /** How many outputs there were after each chunk. */
  const progress: number[] = [];
  let reply = await job.call({ ...request, setup });
  for (const chunk of chunks) {
    for (reply = await job.call({ ...request, chunks: [chunk] }); reply.outputs[0]; reply = await job.call(request)) {
      afterOutput(outputs.push(reply.outputs[0]));
    }
    progress.push(outputs.length);
  }
  return { outputs, progress, counters: reply.counters, unsupported: reply.unsupported };
}
