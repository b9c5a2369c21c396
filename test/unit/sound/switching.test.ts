// Clicks and drift, measured in what a sound card plays.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LOUDNESS_MODES, SOUND_OUTPUTS } from "../../../app/api/sound.ts";
import { startAudioJob } from "../../../firmware/runtime/playback/audio-job.ts";
import { fill } from "../../support/aac-writer.ts";
import { peak } from "../../support/decode-frames.ts";
import { amplitude, longestSilence, worstClick } from "../../support/hearing.ts";
import { seededRandom } from "../../support/random.ts";
import { atscAc3 } from "../../support/sound-descriptors.ts";
import { startSoundRig } from "../../support/sound-rig.ts";
import { aacTones, ac3Tones, layer1Tones, toneHz } from "../../support/tone-frames.ts";

/** −66 dBFS. */
const INAUDIBLE = 0.0005;
const AC3 = { pid: 0x101, codec: "ac3" };
const AAC = { pid: 0x102, codec: "aac-adts" };
const MPEG = { pid: 0x103, codec: "mpeg-audio" };
const STEREO = ac3Tones({ acmod: 2 });
const FIVE_ONE = ac3Tones({ acmod: 7, lfeon: true });
const AAC_STEREO = aacTones({ configuration: 2, elements: "C0", tones: [3, 4] });
const DUAL = aacTones({ configuration: 0, elements: "S0 S1" });

const has = (rig, from: number, hertz: number) => amplitude(rig.heard(from, from + 0.04)[0], hertz) > 0.003;

it("would hear a cut as a click", async () => {
  const rig = startSoundRig([AC3]);
  rig.send(AC3, STEREO, 1, 1.5);
  await rig.runUntil(1.5);
  expect(worstClick(rig.heard(1, 1.4).map((plane) => plane.fill(0, 10_000)))).toBeGreaterThan(20 * INAUDIBLE);
});

describe("a change in the stream", () => {
  // prettier-ignore
  it.each([
    ["stereo to 5.1", AC3, STEREO, FIVE_ONE, 48000],
    ["5.1 to mono", AC3, FIVE_ONE, ac3Tones({ acmod: 1 }), 48000],
    ["one set of mix levels to another", AC3, FIVE_ONE, ac3Tones({ acmod: 7, lfeon: true, cmixlev: 2, surmixlev: 2 }), 48000],
    ["48 to 32 kHz", AC3, STEREO, ac3Tones({ acmod: 2, fscod: 2 }), 32000],
    ["stereo to dual mono", AAC, AAC_STEREO, DUAL, 48000],
    ["5.1 to stereo in AAC", AAC, aacTones({ configuration: 6, elements: "S0 C0 C1 L0" }), AAC_STEREO, 48000],
    ["48 to 24 kHz in AAC", AAC, AAC_STEREO, aacTones({ configuration: 1, elements: "S0", rateIndex: 6 }), 24000],
    ["stereo to mono in MPEG audio", MPEG, layer1Tones([1, 3]), layer1Tones([3]), 48000],
  ])("from %s makes no click and no pause", async (_, stream, before, after, sampleRate) => {
    const rig = startSoundRig([stream]);
    rig.send(stream, after, rig.send(stream, before, 1, 1.5), 2, { sampleRate });
    await rig.runUntil(2.2);
    expect(worstClick(rig.heard(0.9, 2.2))).toBeLessThan(INAUDIBLE);
    expect(longestSilence(rig.heard(1.1, 1.95))).toBeLessThan(0.008);
    expect(rig.player.idle).toBe(true);
  });

  it.each([
    [MPEG, 32000, (step: number) => layer1Tones([1], { sampleRate: 32000, bitrateIndex: 1 + step, ancillary: 0xa5 })],
    [AAC, 48000, (step: number) => aacTones({ configuration: 1, elements: "S0", extras: [fill(18 * step)] })],
  ])("through 14 bit rates, with data to skip, is seamless in %o", async (stream, sampleRate, frameAt) => {
    const [steady, changing] = [startSoundRig([stream]), startSoundRig([stream])];
    steady.send(stream, frameAt(0), 1, 1.6, { sampleRate });
    changing.send(stream, (index) => frameAt(index % 14), 1, 1.6, { sampleRate });
    for (const rig of [steady, changing]) await rig.runUntil(1.6);
    expect(peak(steady.heard(1.1, 1.5)[0])).toBeGreaterThan(0.005);
    expect(changing.heard(1, 1.6)).toEqual(steady.heard(1, 1.6));
  });

  it("fades out before a gap, and resumes at its time stamp with the second frame (STD-B32 part 2 annex, 3)", async () => {
    const rig = startSoundRig([AAC]);
    const end = rig.send(AAC, AAC_STEREO, 1, 1.5);
    rig.send(AAC, aacTones({ configuration: 6, elements: "S0 C0 C1 L0" }), 1.6, 2);
    await rig.runUntil(2.2);
    const second = 1.6 + 1024 / 48000;
    expect(worstClick(rig.heard(0.9, 2.2))).toBeLessThan(INAUDIBLE);
    expect(peak(rig.heard(end - 0.01, end - 0.005)[0])).toBeGreaterThan(0.005);
    expect(peak(rig.heard(end + 0.0005, second - 0.0005)[0])).toBe(0);
    expect(peak(rig.heard(second + 0.005, second + 0.01)[0])).toBeGreaterThan(0.005);
  });

  it.each([
    ["back", -0.1],
    ["on", 0.02],
  ])("whose time stamps jump %s makes no click", async (_, jump) => {
    const rig = startSoundRig([AC3]);
    rig.send(AC3, STEREO, rig.send(AC3, STEREO, 1, 1.5) + jump, 2, { late: Math.max(0, -jump) });
    await rig.runUntil(2.2);
    expect(worstClick(rig.heard(0.9, 2.2))).toBeLessThan(INAUDIBLE);
    expect(longestSilence(rig.heard(1.1, 1.95))).toBeLessThan(0.025);
  });

  it.each([
    ["PID", { ...AC3, pid: 0x111 }, ac3Tones({ acmod: 2, tones: [3, 4] })],
    ["PID and codec", AAC, AAC_STEREO],
    ["codec", { ...AAC, pid: AC3.pid }, AAC_STEREO],
  ])("of %s lets the queued sound play out", async (_, stream, frame) => {
    const rig = startSoundRig([AC3]);
    const end = rig.send(AC3, STEREO, 1, 2);
    await rig.runUntil(end - 0.59);
    rig.follow([stream]);
    rig.send(stream, frame, end, 2.5);
    await rig.runUntil(2.7);
    expect([has(rig, end - 0.05, toneHz(1)), has(rig, end + 0.03, toneHz(3))]).toEqual([true, true]);
    expect(worstClick(rig.heard(0.9, 2.7))).toBeLessThan(INAUDIBLE);
    expect(longestSilence(rig.heard(1.1, 2.4))).toBeLessThan(0.03);
  });

  it("to a PID that was already on the air neither doubles the sound nor breaks it", async () => {
    const rig = startSoundRig([AC3, AAC]);
    rig.send(AC3, STEREO, 1, 3);
    rig.send(AAC, AAC_STEREO, 1, 3);
    await rig.runUntil(1.5);
    rig.follow([AAC]);
    await rig.runUntil(3);
    const tonesAt = (time: number) => [1, 3].filter((tone) => has(rig, time, toneHz(tone)));
    expect([tonesAt(2), tonesAt(2.15)]).toEqual([[1], [3]]);
    expect(worstClick(rig.heard(0.9, 3))).toBeLessThan(INAUDIBLE);
    expect(longestSilence(rig.heard(1.1, 2.9))).toBeLessThan(0.002);
  });
});

describe("a change by the viewer", () => {
  it.each([
    ["track", { track: AAC.pid }, toneHz(1), 0],
    ["downmix", { output: "mono" }, toneHz(1), 0.5],
    ["loudness", { loudness: "off" }, toneHz(1), 10 ** (6 / 20) / (1 + Math.SQRT2)],
    ["number of channels", { output: "5.1" }, toneHz(2), 0],
  ])("of %s is heard within 0.3 s, with no click and no pause", async (_, change, hertz, ratio) => {
    const rig = startSoundRig([AC3, AAC], { port: { channels: 6 } });
    rig.send(AC3, ac3Tones({ acmod: 7, dialnorm: 25 }), 1, 2.5);
    rig.send(AAC, AAC_STEREO, 1, 2.5);
    await rig.runUntil(1.5);
    rig.choose(change);
    await rig.runUntil(2.7);
    const [before, after] = [1.4, 1.8].map((from) => amplitude(rig.heard(from, from + 0.1)[0], hertz));
    expect(after / before).toBeCloseTo(ratio, 2);
    expect(worstClick(rig.heard(0.9, 2.7, 6))).toBeLessThan(INAUDIBLE);
    expect(longestSilence(rig.heard(1.1, 2.4))).toBeLessThan(0.002);
  });

  it("of the dual-mono half makes no click", async () => {
    const rig = startSoundRig([AAC]);
    rig.send(AAC, DUAL, 1, 2.5);
    await rig.runUntil(1.5);
    rig.choose({ dualMono: "sub" });
    await rig.runUntil(2.7);
    expect([1.4, 1.8].map((time) => [1, 2].filter((tone) => has(rig, time, toneHz(tone))))).toEqual([[1], [2]]);
    expect(worstClick(rig.heard(0.9, 2.7))).toBeLessThan(INAUDIBLE);
  });

  it("that comes again and again leaves no decoder behind", async () => {
    let open = 0;
    const audioJob = () => {
      const job = startAudioJob(false);
      open++;
      return { call: (request) => job.call(request), close: () => open-- };
    };
    const rig = startSoundRig([AC3, AAC], { audioJob });
    rig.send(AC3, STEREO, 1, 3);
    rig.send(AAC, AAC_STEREO, 1, 3);
    for (let press = 1; press <= 60; press++) {
      await rig.runUntil(1 + Math.floor(press / 3) * 0.03);
      rig.choose({ track: press % 2 ? AAC.pid : AC3.pid });
    }
    await rig.runUntil(3);
    expect(has(rig, 2.5, toneHz(1))).toBe(true);
    expect(worstClick(rig.heard(0.9, 3))).toBeLessThan(INAUDIBLE);
    expect(open).toBeLessThanOrEqual(2);
    rig.player.close();
    expect(open).toBe(0);
  });
});

it("plays on, in order and without a click, through any run of choices and tables", async () => {
  const description = { pid: 0x104, codec: "ac3", descriptors: atscAc3(2) };
  const streams = [AC3, AAC, MPEG, description];
  const frames = [FIVE_ONE, DUAL, layer1Tones([1, 3]), ac3Tones({ acmod: 1, bsmod: 2, dynrng: 0xc0 })];
  const action = fc.record({
    wait: fc.integer({ min: 0, max: 120 }),
    listed: fc.option(fc.shuffledSubarray(streams)),
    choice: fc.record({
      track: fc.constantFrom(...streams.map(({ pid }) => pid)),
      dualMono: fc.constantFrom("main", "sub", "both"),
      output: fc.constantFrom(...SOUND_OUTPUTS),
      loudness: fc.constantFrom(...LOUDNESS_MODES),
    }),
  });
  const property = fc.asyncProperty(fc.array(action, { minLength: 4, maxLength: 8 }), async (actions) => {
    const rig = startSoundRig(streams, { port: { channels: 6, burstFormats: ["ac3", "mpeg-audio"] } });
    streams.forEach((stream, index) => rig.send(stream, frames[index], 1, 3.5));
    await rig.runUntil(1);
    for (const { wait, listed, choice } of actions) {
      await rig.runUntil(rig.clock.now() + wait / 1000);
      if (listed) rig.follow(listed);
      else rig.choose(choice);
    }
    rig.follow(streams);
    rig.choose({ track: AC3.pid, output: "stereo" });
    await rig.runUntil(3.7);
    const { played } = rig;
    expect(Math.min(...played.slice(1).map(({ at }, index) => at - played[index].end))).toBeGreaterThan(-1e-6);
    expect(worstClick(rig.heard(0.9, 3.7, 6))).toBeLessThan(INAUDIBLE);
    expect([has(rig, 3.3, toneHz(1)), rig.player.idle]).toEqual([true, true]);
  });
  await fc.assert(property, { numRuns: 12 });
});

describe("drift", () => {
  const [LOW, HIGH] = [1, 5].map((tone) => ac3Tones({ acmod: 1, tones: [tone] }));
  const QUIET = ac3Tones({ acmod: 1, level: 0 });
  /** In frames. */
  const BEEP = { every: 125, length: 4 };

  /** How late each beep is heard. */
  function beepErrors(rig, seconds: number) {
    const starts = Array.from({ length: seconds / 4 }, (_, beep) => rig.boxTime(1 + beep * BEEP.every * 0.032));
    // A frame's first block swells over 256 samples, and is at half its level by their middle.
    return starts.map(
      (start) =>
        rig.heard(start - 0.1, start + 0.1)[0].findIndex((sample) => Math.abs(sample) > 0.03) / 48000 -
        0.1 -
        128 / 48000,
    );
  }

  it.each([
    [-500, 500],
    [500, -500],
    [30, 0],
  ])(
    "between a transmitter at %i ppm and a card at %i ppm is absorbed within 6 ms, with no skip",
    async (transmitterPpm, cardPpm) => {
      const rig = startSoundRig([AC3], { transmitterPpm, cardPpm });
      rig.send(AC3, (index) => (index % BEEP.every < BEEP.length ? HIGH : QUIET), 1, 61);
      await rig.runUntil(61);
      expect(Math.max(...beepErrors(rig, 60).map(Math.abs))).toBeLessThan(0.006);
      expect(rig.played.filter(({ joined }) => !joined)).toHaveLength(1);
    },
  );

  it("leaves a steady tone whole, through 4 ms of jitter in the time stamps", async () => {
    const { fraction } = seededRandom(3);
    const rig = startSoundRig([AC3], { transmitterPpm: 500, cardPpm: -500 });
    rig.send(AC3, LOW, 1, 41, { jitter: () => (fraction() - 0.5) * 0.008 });
    await rig.runUntil(41);
    const [left] = rig.heard(1.1, 40.9);
    const peaks = Array.from({ length: left.length / 256 }, (_, cycle) =>
      peak(left.subarray(256 * cycle, 256 * cycle + 256)),
    );
    expect(Math.min(...peaks) / Math.max(...peaks)).toBeGreaterThan(0.98);
    expect(worstClick([left])).toBeLessThan(INAUDIBLE);
  });

  it("does not stop sound that comes as late as the programme clock allows", async () => {
    const rig = startSoundRig([AC3]);
    rig.send(AC3, LOW, 1, 3, { late: 0.25 });
    await rig.runUntil(3);
    expect(longestSilence(rig.heard(1.1, 2.9))).toBeLessThan(0.001);
  });

  it("gives a 44.1 kHz port its own rate", async () => {
    const rig = startSoundRig([AC3], { port: { sampleRate: 44100 } });
    rig.send(AC3, STEREO, 1, 2);
    await rig.runUntil(2);
    expect(new Set(rig.played.map(({ sampleRate }) => sampleRate))).toEqual(new Set([44100]));
    expect(amplitude(rig.heard(1.2, 1.8)[0], toneHz(1), 44100)).toBeGreaterThan(0.08);
  });
});
