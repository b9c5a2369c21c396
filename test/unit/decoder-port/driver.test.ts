import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { FfmpegDecoders } from "../../../hal/ffmpeg/decoders.ts";
import { scratchFolder } from "../../support/scratch.ts";

const scratch = scratchFolder();
const REQUEST = { codec: "h264", width: 4, height: 2, unstatedReordering: 0 } as const;
const announcement = (fields: string) =>
  `console.error("[info] n:   0 pts:${fields} fmt:yuv420p s:4x2 i:B iskey:1 type:I");`;
let programs = 0;

/** Starts a decoding on a program that stands in for FFmpeg. */
function open(script: string, hungMs = 20_000) {
  const program = scratch(`ffmpeg ${++programs}.cjs`);
  const head = `require("fs").writeFileSync(__filename + ".pid", String(process.pid)); process.stdin.resume();`;
  writeFileSync(program, `#!${process.execPath}\n${head}\n${script}`, { mode: 0o755 });
  const decoding = new FfmpegDecoders({ pace: "batch", program, patience: { quietMs: 200, hungMs } }).openVideo(
    REQUEST,
  );
  onTestFinished(() => decoding.close());
  decoding.write(new Uint8Array(10));
  const isRunning = () => {
    try {
      return process.kill(Number(readFileSync(`${program}.pid`, "utf8")), 0);
    } catch {
      return false;
    }
  };
  return { decoding, isRunning };
}

describe("the FFmpeg driver", () => {
  it("is not installed if its program is absent or is a folder", () => {
    const programs = [scratch("absent"), scratch(""), process.execPath];
    expect(programs.map((program) => new FfmpegDecoders({ pace: "live", program }).installed)).toEqual([
      false,
      false,
      true,
    ]);
  });

  it("joins samples to their line in the log, though they come first and in pieces", async () => {
    const { decoding } = open(`process.stdout.write("01234");
      setTimeout(() => { ${announcement("80")} process.stdout.write("56789ab"); }, 50);`);
    const { samples, ...picture } = await decoding.read();
    expect(picture).toEqual({ unit: 2, width: 4, height: 2, codingType: "I", scan: "bottom-first" });
    expect(Buffer.from(samples).toString()).toBe("0123456789ab");
  });

  it("finds a frame's line behind a message that has no line end", async () => {
    const line = "[error] Invalid sizen:  92 pts: 40 fmt:yuv420p s:4x2 i:P iskey:0 type:B";
    const { decoding } = open(`console.error("${line}"); process.stdout.write("0123456789ab");`);
    expect(await decoding.read()).toMatchObject({ unit: 1, codingType: "B" });
  });

  it("goes by a frame's place in the input where the log gives it", async () => {
    const { decoding } = open(`${announcement("0 pos: 9000")} process.stdout.write("0123456789ab");`);
    for (const length of [5000, 5000, 5000]) decoding.write(new Uint8Array(length));
    expect((await decoding.read()).unit).toBe(2);
  });

  it("says that a program needs more once it is idle, and leaves none running", async () => {
    const { decoding, isRunning } = open(`console.error("Stream mapping:");`);
    expect([await decoding.read(), isRunning()]).toEqual([undefined, true]);
    decoding.close();
    await expect.poll(isRunning).toBe(false);
  });

  it.runIf(process.platform === "linux")("waits for a program that is silent but busy", async () => {
    const { decoding } = open(`console.error("Stream mapping:");
      for (const until = Date.now() + 600; Date.now() < until; );
      ${announcement("0")} process.stdout.write("0123456789ab");`);
    expect(await decoding.read()).toMatchObject({ unit: 0 });
  });

  it("reports the last complaint of a program that exits", async () => {
    const { decoding } = open(`console.error("[fatal] Unknown decoder"); process.exit(1);`);
    await expect(decoding.read()).rejects.toThrow("FFmpeg stopped (Unknown decoder)");
  });

  it("kills a program that hangs in the middle of a frame", async () => {
    const { decoding, isRunning } = open(`${announcement("0")} process.stdout.write("012");`, 1500);
    await expect(decoding.read()).rejects.toThrow("FFmpeg has hung");
    await expect.poll(isRunning).toBe(false);
  });
});
