import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { ROOFTOP } from "../../support/cli.ts";
import { FLOODS } from "../../support/floods.ts";
import { scratchFolder } from "../../support/scratch.ts";

const scratch = scratchFolder();
const HEAP_MIB = 128;
/** Without the limits, most of these run for many minutes. */
const HANG_MS = 55_000;
const CAPTIONS = ["decode", "--captions", "-"];
const PICTURES = ["decode", "--threads", "1", "--video", scratch("out.y4m")];

describe("a command on a source that is far past a limit", () => {
  it.each([
    ["programmes", 1, ["inspect"], 0, "more than 256 programmes"],
    ["unlisted PMTs", 1, ["guide"], 0, "more than 256 KiB of PMTs"],
    ["events", 5, ["scan"], 0, "more events than can be held"],
    ["ATSC events", 1, ["alerts"], 0, "No warnings"],
    ["subtitle regions", 1, CAPTIONS, 0, "no caption text"],
    ["caption text", 0.5, CAPTIONS, 0, "of arib1"],
    ["endless PES", 20, PICTURES, 0, "Decoded 1 video frame"],
    ["MMT packet ids", 0.3, PICTURES, 1, "carries no picture or sound"],
    ["huge MPEG-2", 0.1, PICTURES, 1, "16383x16383 is not supported (only up to 1920x1152)"],
    ["huge HEVC", 0.1, ["decode"], 1, "16383x16383 is not supported (only up to 8192x4352)"],
    ["sound rate", 0.1, ["decode"], 1, "AAC at an unknown sample rate"],
  ])("ends within a small heap, and says why: %s", (flood, megabytes, command, status, words) => {
    writeFileSync(scratch("source"), FLOODS[flood](megabytes));
    const args = [`--max-old-space-size=${HEAP_MIB}`, ROOFTOP, ...command, scratch("source")];
    const run = spawnSync(process.execPath, args, { encoding: "utf8", timeout: HANG_MS, killSignal: "SIGKILL" });
    expect([run.status, run.stdout + run.stderr]).toEqual([status, expect.stringContaining(words)]);
  });

  it("refuses a picture that is too large without waiting for the end of a pipe", async () => {
    const child = spawn(process.execPath, [ROOFTOP, ...PICTURES, "-"]);
    onTestFinished(() => void child.kill("SIGKILL"));
    const exit = once(child, "exit");
    child.stdin.on("error", () => undefined).write(FLOODS["huge MPEG-2"](16));
    expect([(await child.stderr.toArray()).join(""), (await exit)[0]]).toEqual([
      expect.stringContaining("16383x16383 is not supported"),
      1,
    ]);
  });
});
