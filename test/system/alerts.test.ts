import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Channel } from "../../firmware/station/channel.ts";
import { parseWav, readPng, rooftop } from "../support/cli.ts";
import { corpusPath, sharedPath } from "../support/corpus.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { scratchFolder } from "../support/scratch.ts";
import { decodeSamples } from "../support/spectrum.ts";
import { overhear } from "../support/warning-signal.ts";
import { startTestBox } from "../support/test-box.ts";
import { memorySource } from "../support/transport.ts";

const scratch = scratchFolder();
const FRAME = 0.231336;
const WARNING = sharedPath("iq/isdbt-warning.sigmf-meta");

function alertsIn(...args: string[]) {
  const { status, stdout, stderr } = rooftop(["alerts", ...args, "--json"]);
  expect([status, stderr]).toEqual([0, ""]);
  return stdout
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

describe("another transmitter's earthquake warning", () => {
  it("is reported as it was sent, each change within 50 ms of the end of its frame", () => {
    const alerts = alertsIn(WARNING);
    const epicentre = { latitude: 38.1, longitude: 142.9, depth: 24 };
    expect(alerts).toMatchObject([
      { kind: "earthquake", state: "start", test: false, areas: ["Iwate", "Miyagi"], broadcasterId: 5 },
      { kind: "alarm", state: "start" },
      { kind: "earthquake", state: "update", areas: ["Iwate", "Miyagi"], epicentre, earthquakes: [{ warningId: 77 }] },
      { kind: "earthquake", state: "update", areas: ["Iwate", "Miyagi", "Fukushima"], epicentre, updateFlag: 1 },
      { kind: "earthquake", state: "end" },
      { kind: "alarm", state: "end" },
    ]);
    expect(alerts.map(({ at }) => Math.floor(at / FRAME) - 1)).toEqual([4, 4, 5, 8, 12, 12]);
    expect(Math.max(...alerts.map(({ at }) => at % FRAME))).toBeLessThan(0.05);
    expect(alerts[2].earthquakes[0].origin).toBeCloseTo(4 * FRAME - 9, 0);
  });

  it.each([1, 2, 3])("is reported within three frames at −2 dB, from 2.048 MS/s and 10 kHz off (seed %i)", (seed) => {
    const rateHz = 64e6 / 63;
    const samples = decodeSamples([readFileSync(WARNING.replace("meta", "data"))], "ci8");
    const scale = Math.sqrt(
      samples.re.length / samples.re.reduce((sum, re, index) => sum + re * re + samples.im[index] ** 2, 0),
    );
    const [re, im] = [samples.re, samples.im].map((plane) => Float32Array.from(plane, (value) => value * scale));
    // The signal fills the whole band of the recording.
    const channel = new Channel(
      { rateHz, occupiedHz: rateHz },
      { cnDb: -2, rateHz: 2.048e6, offsetHz: 10e3, encoding: "cu8", seed },
    );
    writeFileSync(scratch("weak.cu8"), Buffer.concat([...channel.carry([{ re, im }]), ...channel.end()]));
    const warnings = alertsIn(scratch("weak.cu8"), "--rate", "2.048M").filter(({ kind }) => kind === "earthquake");
    expect(warnings.map(({ state }) => state)).toEqual(["start", "update", "update", "end"]);
    expect(warnings[0].at).toBeLessThan(7 * FRAME);
  });

  it.each([[[]], [["--keys", "power@0.3"]], [["--keys", "menu@0.3"]]])(
    "is on the screen for as long as it lasts, with %o",
    async (keys) => {
      const shown = [];
      for (const at of ["1.1", "1.2", "2.9", "3.1"]) {
        expect(rooftop(["snapshot", WARNING, "--at", at, ...keys, "-o", scratch("screen.png")]).status).toBe(0);
        shown.push(String((await readPng(scratch("screen.png"))).pixel(800, 90)) === "211,23,31");
      }
      expect(shown).toEqual([false, true, true, false]);
    },
  );
});

it("reports a real SCTE 18 weekly test as TSDuck reads it", () => {
  expect(alertsIn(corpusPath("atsc-scte18-alert.m2t"))).toMatchObject([
    {
      kind: "eas",
      state: "start",
      test: true,
      eventId: 2677,
      originator: "EAS",
      code: "RWT",
      title: "REQUIRED WEEKLY TEST",
      priority: 15,
      duration: 900,
      locations: [
        { state: 42, county: 91 },
        { state: 42, county: 101 },
      ],
    },
  ]);
});

describe("no false alarm", () => {
  const streams = readdirSync(corpusPath(".")).filter((name) => /\.m2ts?$/.test(name) && !name.includes("scte18"));

  it("comes from the corpus", () => {
    expect(streams.length).toBeGreaterThan(15);
    expect(streams.flatMap((name) => alertsIn(corpusPath(name)))).toEqual([]);
  });

  it.each(["isdbt-mode3", "isdbt-mode1", "isdbt-dqpsk"])(
    "comes from %s, whose AC carriers hold zeros or stuffing",
    (name) => {
      expect(alertsIn(sharedPath(`iq/${name}.sigmf-meta`))).toEqual([]);
      const samples = readFileSync(sharedPath(`iq/${name}.sigmf-data`));
      const frames = overhear({ samples, format: { encoding: "ci8", rateHz: 512e6 / 63 }, period: 1 });
      expect(frames.filter(({ alarm }) => alarm === false).length).toBeGreaterThanOrEqual(7);
    },
  );
});

describe("an emergency service from FFmpeg's encoder", () => {
  const file = scratch("emergency.m2t");
  const make = () =>
    ffmpeg(
      "-f lavfi -i testsrc=d=6:s=320x240 -f lavfi -i sine=400:d=6:r=48000 -itsoffset 2 -f lavfi -i sine=1500:d=2:r=48000",
      "-map 0 -map 1 -map 2 -c:v mpeg2video -c:a ac3 -ac:a:0 2 -b:a 192k -audio_service_type:a:1 em -max_interleave_delta 0",
      "-pes_payload_size 0 -f mpegts",
      [file],
    );
  /** The pitch in each quarter of a second, to the nearest 100 Hz. */
  const pitches = (stereo: ArrayLike<number>) =>
    Array.from({ length: Math.floor(stereo.length / 24000) }, (_, quarter) => {
      const left = Array.from({ length: 12000 }, (_, index) => stereo[24000 * quarter + 2 * index]);
      return 100 * Math.round(left.filter((sample, index) => sample >= 500 && left[index - 1] < 500).length / 25);
    });

  it("is reported, and is heard in place of the main sound from decode and from the box", async () => {
    make();
    expect(alertsIn(file).map(({ kind, state }) => `${kind} ${state}`)).toEqual(["audio start", "audio end"]);
    expect(rooftop(["decode", file, "--audio", scratch("sound.wav")]).stderr).toBe("");
    const heard = pitches(parseWav(readFileSync(scratch("sound.wav"))).samples);
    expect([heard.length, heard.slice(0, 7), heard.slice(9, 16), heard.slice(17)]).toEqual([
      24,
      ...[400, 1500, 400].map((hertz) => Array(7).fill(hertz)),
    ]);

    const tv = await startTestBox({ sources: [memorySource(readFileSync(file))] });
    await tv.run(3.5);
    expect(tv.words()).toContain("Emergency announcement");
    await tv.run(5);
    const played = tv.sounds();
    const seconds = (hertz: number) =>
      played.filter(({ pitch }) => Math.abs(pitch - hertz) < 100).reduce((sum, { at, end }) => sum + end - at, 0);
    expect([seconds(1500), seconds(400), tv.soundGaps()]).toEqual([
      expect.closeTo(2, 0.7),
      expect.closeTo(4, 0.7),
      expect.closeTo(0, 0.7),
    ]);
  });
});
