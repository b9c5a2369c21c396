// The real system-call layer on ordinary files, and the real libasound writing to one. No device is opened.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { openAudio } from "../../hal/linux/alsa.ts";
import { linux } from "../../hal/linux/linux.ts";
import { FBIOGET_VSCREENINFO, VariableInfo } from "../../hal/linux/uapi/fb.ts";
import { INT } from "../../hal/linux/uapi/struct.ts";
import { SystemClock } from "../../hal/system/clock.ts";
import { asSamples } from "../support/cli.ts";
import { scratchFolder } from "../support/scratch.ts";

const scratch = scratchFolder();
const FIONREAD = 0x541b;

describe("system calls", () => {
  it("read without waiting, and get answers and errors from other threads", async () => {
    execFileSync("mkfifo", [scratch("pipe")]);
    const pipe = await linux.open(scratch("pipe"), "both");
    const [bytes, waiting] = [new Uint8Array(8), INT.create()];
    expect(pipe.read(bytes)).toBe(0);
    await pipe.write(Uint8Array.of(7, 8, 9));
    await pipe.ioctl(FIONREAD, waiting);
    expect([waiting.get("value"), pipe.read(bytes), bytes[2]]).toEqual([3, 3, 9]);
    await expect(pipe.ioctl(FBIOGET_VSCREENINFO, VariableInfo.create())).rejects.toMatchObject({ code: "ENOTTY" });

    const last = pipe.ioctl(FIONREAD, waiting);
    await pipe.close();
    await last;
    await expect(pipe.ioctl(FIONREAD, waiting)).rejects.toMatchObject({ code: "EBADF" });
  });

  it("map memory that is shared", async () => {
    writeFileSync(scratch("memory"), "abcdef");
    const file = await linux.open(scratch("memory"), "both");
    (await file.map(0, 6)).set(Buffer.from("XY"), 1);
    await file.write(Buffer.from("Z"), 5);
    await file.close();
    expect(readFileSync(scratch("memory"), "utf8")).toBe("aXYdeZ");
  });
});

describe("libasound", () => {
  it("is given 5.1 in its own order", async () => {
    const clock = new SystemClock();
    const path = scratch("sound.raw");
    const audio = await openAudio({ clock, device: `file:'${path}',raw`, warn: expect.unreachable });
    const samples = Int16Array.from({ length: 6 * 4800 }, (_, at) => 1000 * ((at % 6) + 1));
    await vi.waitFor(() => {
      audio.play({ sampleRate: 48000, channels: 6, samples }, clock.now() + audio.lead);
      expect(audio.lag).toBeDefined();
    }, 60_000);
    await audio.close();
    const written = asSamples(readFileSync(path));
    const frame = written.lastIndexOf(1000);
    expect(frame % 6).toBe(0);
    expect([...written.subarray(frame, frame + 6)]).toEqual([1000, 2000, 5000, 6000, 3000, 4000]);
  });

  it("gives one line for a name that it does not know", async () => {
    const warn = vi.fn();
    await (await openAudio({ clock: new SystemClock(), device: "gramophone", warn })).close();
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/^no sound from gramophone: /)]]);
  });
});
