import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { decodeHandler } from "../../../firmware/runtime/playback/decode-handler.ts";
import { DecodeQueue } from "../../../firmware/runtime/playback/decode-queue.ts";
import { inlineJob } from "../../../firmware/runtime/threads/job.ts";

/** Gives its name and each byte, and holds the last back until the stream ends. */
class Echo {
  readonly counters = { frames: 0 };
  readonly queuedBytes = 0;
  readonly unsupported = undefined;
  private readonly bytes: number[] = [];
  private ended = false;

  constructor(private readonly name: string) {}

  push(bytes: Uint8Array): void {
    this.bytes.push(...bytes);
  }

  end(): void {
    this.ended = true;
  }

  next(): string | undefined {
    if (this.bytes.length <= (this.ended ? 0 : 1)) return undefined;
    this.counters.frames++;
    return `${this.name}${this.bytes.shift() ?? ""}`;
  }
}

function echoQueue(): DecodeQueue<string, string, { frames: number }> {
  const create = (name: string): Echo => new Echo(name);
  return new DecodeQueue({
    startJob: () => inlineJob(decodeHandler(create, (output) => output)),
    capacity: 2,
    batch: 1,
    changed: () => undefined,
    failed: (error) => expect.fail(String(error)),
  });
}

async function drain(queue: ReturnType<typeof echoQueue>): Promise<string[]> {
  const outputs: string[] = [];
  while (!queue.idle) {
    await nextTurn();
    const output = queue.shift();
    if (output) outputs.push(output);
  }
  return outputs;
}

const chunk = (...bytes: number[]) => ({ bytes: Uint8Array.from(bytes), time: undefined, afterGap: false });

describe("DecodeQueue.switchTo", () => {
  it("plays the old stream out before the new one, and goes on counting", async () => {
    const queue = echoQueue();
    queue.switchTo("a");
    queue.push(chunk(1, 2, 3));
    queue.switchTo("b");
    queue.push(chunk(4, 5));
    queue.push("end");
    expect(await drain(queue)).toEqual(["a1", "a2", "a3", "b4", "b5"]);
    expect(queue.status?.counters).toEqual({ frames: 5 });
  });

  it("ignores bytes while there is no setup, and loses none from before", async () => {
    const queue = echoQueue();
    queue.start("a");
    queue.push(chunk(1, 2));
    queue.switchTo(undefined);
    queue.push(chunk(3));
    queue.switchTo("b");
    queue.push(chunk(4, 5));
    expect(await drain(queue)).toEqual(["a1", "a2", "b4"]);
  });
});
