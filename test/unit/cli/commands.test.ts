import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { loadClip } from "../../../firmware/station/clip.ts";
import { createStationMultiplexer } from "../../../firmware/station/station.ts";
import { parseWav, parseY4m, readPng, ROOFTOP, rooftop, startWatch } from "../../support/cli.ts";
import { largestDifference } from "../../support/measure.ts";
import { seededRandom } from "../../support/random.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { inChunks } from "../../support/transport.ts";

const scratch = scratchFolder();
const saved = (name: string, bytes: Uint8Array) => (writeFileSync(scratch(name), bytes), scratch(name));
const bare = (clip: string, kind: "video" | "audio") =>
  Buffer.concat(loadClip(clip)[kind].map(({ payload }) => payload));

const stream = createStationMultiplexer().take(8000);
const packets = inChunks(stream, 188);
const recording = saved("放送 recording.bin", stream);
const WIDE = "firmware/station/clips/wide.m2t";

describe("decode", () => {
  it("writes every frame and sample of a clip, the same on one thread as on two", () => {
    const run = (threads: string) =>
      rooftop(["decode", WIDE, "--video", "-", "--audio", scratch("a.wav"), "--threads", threads]).output;
    const video = run("1");
    expect(Buffer.compare(video, run("2"))).toBe(0);
    const { header, frames } = parseY4m(video);
    expect(header).toMatch(/^YUV4MPEG2 W720 H576 F25:1 It A64:45 C420mpeg2/);
    expect(frames.length).toBe(4.8 * 25);
    expect(parseWav(readFileSync(scratch("a.wav")))).toMatchObject({
      channels: 2,
      sampleRate: 48_000,
      statedBytes: 4.8 * 48_000 * 4,
    });
  });

  it("gives the same from a file, a pipe, and 192- and 204-byte packets", () => {
    const padded = (before: number, after: number) =>
      Buffer.concat(packets.flatMap((packet) => [Buffer.alloc(before), packet, Buffer.alloc(after)]));
    const expected = rooftop(["decode", recording, "--service", "0x3", "--audio", "-"]).output;
    expect(expected.length).toBeGreaterThan(200_000);
    for (const input of [stream, padded(4, 0), padded(0, 16)]) {
      expect(Buffer.compare(rooftop(["decode", "-", "--service", "3", "--audio", "-"], input).output, expected)).toBe(
        0,
      );
    }
  });

  it.each([
    ["hd", 6],
    ["wide", 2],
    ["classic", 2],
  ])("knows the bare sound of the %s clip by its content", (clip, channels) => {
    const wav = parseWav(rooftop(["decode", "-", "--audio", "-"], bare(clip, "audio")).output);
    expect([wav.channels, wav.samples.length]).toEqual([channels, 4.8 * 48_000 * channels]);
  });

  it("starts a second file when the picture changes size", () => {
    const result = rooftop(
      ["decode", "-", "--video", scratch("sizes.y4m")],
      Buffer.concat([bare("wide", "video"), bare("classic", "video")]),
    );
    expect(result.stderr).toContain("720x480");
    expect(["sizes.y4m", "sizes.2.y4m"].map((name) => parseY4m(readFileSync(scratch(name))).frames.length)).toEqual([
      120, 144,
    ]);
  });

  it("decodes a damaged stream and counts the damage", () => {
    const result = rooftop(["decode", "-"], Buffer.concat(packets.filter((_, index) => index % 500 !== 499)));
    expect(result.status).toBe(0);
    expect(result.stderr).toMatch(/\d+ continuity errors, .*\d+ damaged video frames/);
  });

  it("finishes its file on Ctrl-C", async () => {
    const path = scratch("endless.wav");
    const child = spawn(process.execPath, [ROOFTOP, "decode", "station:", "--audio", path]);
    await vi.waitFor(() => expect(statSync(path).size).toBeGreaterThan(1000), 20_000);
    child.kill("SIGINT");
    expect((await once(child, "exit"))[0]).toBe(0);
    const wav = parseWav(readFileSync(path));
    expect(wav.statedBytes).toBe(wav.samples.byteLength);
  });

  it("ends quietly when its reader goes away", async () => {
    const child = spawn(process.execPath, [ROOFTOP, "decode", "station:", "--video", "-"]);
    const complaints = child.stderr.toArray();
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect([(await once(child, "exit"))[0], await complaints]).toEqual([0, []]);
  });
});

describe("snapshot", () => {
  const shoot = async (...args: string[]) => {
    expect(rooftop(["snapshot", "-o", scratch("shot.png"), ...args])).toMatchObject({ status: 0, stderr: "" });
    return readPng(scratch("shot.png"));
  };

  it.each(["1", "2"])("shows the 75% colour bars of service %s in their true colours", async (service) => {
    const shot = await shoot(recording, "--service", service, "--no-osd");
    const bars = [0, 1, 2, 3, 4, 5, 6].flatMap((index) => shot.pixel(Math.round(((index + 0.5) * 1280) / 7), 610));
    expect(
      largestDifference(
        bars,
        [..."111110011010101100001"].map((on) => 191 * Number(on)),
      ),
    ).toBeLessThan(6);
  });

  it("counts seconds from the first picture", async () => {
    const markAt = async (at: string) => (await shoot(WIDE, "--at", at, "--size", "128x72")).pixel(64, 34)[0] > 200;
    expect([await markAt("1.15"), await markAt("1.25")]).toEqual([false, true]);
  });

  it("presses keys, which can change the channel even at the very end", async () => {
    const shot = await shoot(recording, "--keys", "mute@0.5,3");
    expect(shot.pixel(80, 300)).toEqual([0, 0, 0]);
    expect(shot.pixel(100, 618)).toEqual([255, 179, 71]);
  });

  it("fits a wide picture to a 4:3 screen as asked", async () => {
    const corner = async (mode: string) =>
      (await shoot(WIDE, "--at", "1", "--size", "321x241", "--aspect-mode", mode)).pixel(20, 10);
    expect(await corner("letterbox")).toEqual([0, 0, 0]);
    expect((await corner("pan-scan"))[2]).toBeGreaterThan(80);
  });
});

it("inspects tables, streams and errors", () => {
  const report = JSON.parse(
    rooftop(["inspect", "-", "--json"], Buffer.concat(packets.toSpliced(900, 0, packets[899]))).stdout,
  );
  expect(report).toMatchObject({
    packetSize: 188,
    counters: { packets: 8001, duplicatePackets: 1, continuityErrors: 0 },
  });
  expect(report.services.map(({ name }) => name)).toEqual(["Rooftop HD", "Rooftop Wide", "Rooftop Classic"]);
  expect(report.services[0].streams).toMatchObject([
    { picture: { height: 1080, aspect: 1.778 } },
    { codec: "ac3", sound: { sampleRate: 48_000 } },
  ]);
  expect(rooftop(["inspect", recording]).stdout).toContain("720x480i, 30 frames/s, 4:3");
});

it("watches until Ctrl-C, and says so if its port is taken", async () => {
  const box = await startWatch("--state", scratch("state"));
  const second = rooftop(["watch", "--no-open", "--port", new URL(box.url).port]);
  expect(await box.stop()).toBe(0);
  expect(second).toMatchObject({ status: 1, stderr: expect.stringContaining("the port is in use") });
  expect(JSON.parse(readFileSync(scratch("state/settings.json"), "utf8"))).toMatchObject({ version: 2 });
});

describe("bad input", () => {
  const isMedia = (packet: Uint8Array) => (packet[1] & 0x1f) > 0 && packet[2] > 0 && packet[3] & 0x10;
  const scrambled = Buffer.concat(
    packets.map((packet) => (isMedia(packet) ? packet.with(3, packet[3] | 0xc0) : packet)),
  );
  const commands = [
    ["decode", "--video", scratch("none")],
    ["snapshot", "-o", scratch("none")],
    ["watch", "--no-open", "--port", "0"],
  ];

  it.each([
    ["no such file", [scratch("missing")]],
    ["is empty", [saved("empty", new Uint8Array())]],
    ["not a broadcast stream", [saved("noise", seededRandom(7).bytes(600_000))]],
    ["no service 77; its services are 1, 2, 3", [recording, "--service", "77"]],
    ["is scrambled", [saved("scrambled", scrambled)]],
  ])("gives one line with %j, and exit 1", (cause, args) => {
    for (const command of commands) {
      const { status, stdout, stderr } = rooftop([...command, ...args]);
      expect([status, stdout, stderr.split("\n")]).toEqual([1, "", [expect.stringContaining(cause), ""]]);
    }
    expect(existsSync(scratch("none"))).toBe(false);
  });

  it("refuses a folder, or for watch one that holds no recordings", () => {
    mkdirSync(scratch("bare"));
    expect(commands.map((command) => rooftop([...command, scratch("bare")]))).toMatchObject(
      ["it is a folder", "it is a folder", "holds no recordings"].map((cause) => ({
        status: 1,
        stderr: expect.stringMatching(new RegExp(`^[^\\n]*${cause}\\n$`)),
      })),
    );
  });

  it("names a file that it cannot write", () => {
    expect(rooftop(["decode", WIDE, "--audio", scratch("no/folder.wav")])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^rooftop: cannot write .*folder\.wav: .*\n$/),
    });
  });

  it.each([
    [],
    ["play"],
    ["decode"],
    ["decode", WIDE, "--service", "x"],
    ["snapshot", WIDE],
    ["snapshot", WIDE, "-o", "x", "--keys", "nope"],
    ["decode", recording, "--video", recording],
  ])("exits 2 for wrong call %#", (...args) => {
    expect(rooftop(args)).toMatchObject({ status: 2, stdout: "" });
  });
});
