import { describe, expect, it } from "vitest";
import { openAudio } from "../../../hal/linux/alsa.ts";
import * as alsa from "../../../hal/linux/uapi/alsa.ts";
import { SystemClock } from "../../../hal/system/clock.ts";
import { FakeSound, type FakeOutput } from "../../support/fake-alsa.ts";
import { FakeLinux, now, pass, useFakeTime } from "../../support/fake-linux.ts";

useFakeTime();

const RATE = 8000;
const BLOCK_SECONDS = 0.02;
const BLOCK_FRAMES = RATE * BLOCK_SECONDS;
const [JACK, HDMI] = ["hw:CARD=0,DEV=0", "hdmi:CARD=2,DEV=0"];
const RASPBERRY_PI = [
  "00-00: bcm2835 Headphones : bcm2835 Headphones : playback 8",
  "01-00: MAI PCM i2s-hifi-0 : MAI PCM i2s-hifi-0 : playback 1",
  "02-00: MAI PCM i2s-hifi-0 : MAI PCM i2s-hifi-0 : playback 1",
  "03-00: USB Audio : USB Audio : capture 1",
].join("\n");

/** The first bytes of CTA-861's short audio descriptors. */
const DESCRIPTORS = { stereo: 0x09, eightChannels: 0x0f, ac3: 0x15, dts: 0x3d };
function eldOf(...descriptors: number[]) {
  const name = [...Buffer.from("Amp")];
  const header = [0x10, 0, 8, 0, 0x60 | name.length, descriptors.length << 4, ...new Array(14).fill(0)];
  return Uint8Array.from([...header, ...name, ...descriptors.flatMap((first) => [first, 0x07, 0x07])]);
}
const UNPLUGGED = new Uint8Array(128);

async function setUp(hdmi: Partial<FakeOutput> = {}, prepare = (sound: FakeSound): unknown => sound) {
  const [system, sound] = [new FakeLinux(), new FakeSound()];
  system.texts.set("/proc/asound/pcm", RASPBERRY_PI);
  const television = { card: 2, device: 0, mostChannels: 8, eld: eldOf(DESCRIPTORS.stereo), ...hdmi };
  sound.outputs.set(JACK, { card: 0, device: 0, mostChannels: 2 });
  sound.outputs.set("hdmi:CARD=1,DEV=0", { card: 1, device: 0, mostChannels: 8, eld: UNPLUGGED });
  sound.outputs.set(HDMI, television);
  prepare(sound);
  const warnings: string[] = [];
  const audio = await openAudio({ system, sound, clock: new SystemClock(), warn: (text) => warnings.push(text) });

  let next = -Infinity;
  /** Gives blocks as the firmware does, a lead ahead and at a pace that works off the lag. Returns their times. */
  const play = async (seconds: number, frame: (block: number) => number[], burst = false) => {
    const times: number[] = [];
    if (next < now()) next = now() + audio.lead;
    while (times.length < Math.round(seconds / BLOCK_SECONDS)) {
      await pass(Math.max(0, next - audio.lead - now()));
      const values = frame(times.length);
      const samples = Int16Array.from({ length: BLOCK_FRAMES * values.length }, (_, at) => values[at % values.length]);
      audio.play({ sampleRate: RATE, channels: values.length, samples, burst }, next);
      samples.fill(-1);
      times.push(next);
      next += BLOCK_SECONDS * (1 + Math.max(-0.002, Math.min((audio.lag ?? 0) / 4, 0.002)));
    }
    return times;
  };
  return { sound, audio, television, warnings, play };
}

const numbered = (first: number) => (block: number) => [first + block, 0];

describe("timing", () => {
  it.each([0.7, 0.1])("with a buffer of %d s, blocks are heard whole and at their times", async (bufferSeconds) => {
    const { sound, play } = await setUp({ bufferSeconds });
    const times = await play(1, numbered(1000));
    await pass(1);
    const [stream] = sound.streams;
    expect(stream.runs).toHaveLength(1);
    for (const block of [1, 20, 49]) {
      const heard = stream.timesOf(1000 + block);
      expect(heard).toHaveLength(BLOCK_FRAMES);
      expect(heard[0]).toBeCloseTo(times[block], 2);
    }
  });

  it.each([0.999, 1.001])("the lag keeps a card of pace %d in lip sync for a minute, with no skip", async (pace) => {
    const { sound, play } = await setUp({ pace });
    const times = await play(60, numbered(1000));
    const [stream] = sound.streams;
    expect(Math.abs(stream.timesOf(3999)[0] - times[2999])).toBeLessThan(0.01);
    expect((stream.timesOf(3999)[0] - stream.timesOf(1001)[0]) * pace).toBeCloseTo(2998 * BLOCK_SECONDS, 4);
  });

  it("is back in time after an under-run", async () => {
    const { sound, warnings, play } = await setUp();
    await play(0.5, numbered(1000));
    const [stream] = sound.streams;
    stream.runs[0].start -= 1;
    const times = await play(1, numbered(2000));
    expect(stream.runs).toHaveLength(2);
    expect(stream.timesOf(2010)[0]).toBeCloseTo(times[10], 2);
    expect(warnings).toEqual([]);
  });

  it("drops what is queued within 40 ms, and fades out", async () => {
    const { sound, audio, play } = await setUp();
    await play(1, () => [20000, 20000]);
    audio.discard();
    const asked = now();
    await pass(1);
    const [stream] = sound.streams;
    expect(stream.timesOf(20000).at(-1) - asked).toBeLessThan(0.04);
    const { samples } = stream.runs[0];
    const steepest = samples.reduce((most, sample, at) => Math.max(most, Math.abs(sample - (samples[at - 1] ?? 0))), 0);
    expect(steepest).toBeLessThan(1000);
  });

  it("keeps the link up through a pause, and lets the card go in standby", async () => {
    const { sound, play } = await setUp();
    await play(0.2, numbered(1000));
    await pass(5);
    const times = await play(0.2, numbered(2000));
    const [stream] = sound.streams;
    expect(stream.runs).toHaveLength(1);
    expect(stream.timesOf(2005)[0]).toBeCloseTo(times[5], 2);
    await pass(15);
    expect(sound.streams.map(({ open }) => open)).toEqual([false]);
  });
});

describe("formats", () => {
  const {
    SND_CHMAP_FL: FL,
    SND_CHMAP_FR: FR,
    SND_CHMAP_FC: FC,
    SND_CHMAP_LFE: LFE,
    SND_CHMAP_RL: RL,
    SND_CHMAP_RR: RR,
  } = alsa;

  it("offers what the screen says that it plays", async () => {
    expect((await setUp()).audio).toMatchObject({ channels: 2, burstFormats: [] });
    const { audio } = await setUp({ eld: eldOf(DESCRIPTORS.eightChannels, DESCRIPTORS.ac3, DESCRIPTORS.dts) });
    expect(audio).toMatchObject({ channels: 8, burstFormats: ["ac3"] });
  });

  it.each([
    [
      [FL, FR, LFE, FC, RL, RR],
      [100, 200, 400, 300, 500, 600],
    ],
    [undefined, [100, 200, 500, 600, 300, 400]],
  ])("after stereo, puts 5.1 in the card's order %j", async (positions, expected) => {
    const { sound, play } = await setUp({ eld: eldOf(DESCRIPTORS.eightChannels), positions });
    await play(0.5, numbered(1000));
    await play(1, () => [100, 200, 300, 400, 500, 600]);
    expect(sound.streams.map(({ format }) => format.channels)).toEqual([2, 6]);
    expect(sound.streams[1].runs[0].samples.slice(-6)).toEqual(expected);
  });

  it("passes bursts unchanged, marked as not audio", async () => {
    const { sound, play } = await setUp({ eld: eldOf(DESCRIPTORS.stereo, DESCRIPTORS.ac3) });
    await play(0.2, () => [-1934, 0x4e1f], true);
    const [stream] = sound.streams;
    expect(stream.name).toMatch(/^hdmi:CARD=2,DEV=0,AES0=6,AES1=130,/);
    expect(new Set(stream.runs[0].samples)).toEqual(new Set([0, -1934, 0x4e1f]));
    expect(stream.timesOf(-1934)).toHaveLength(10 * BLOCK_FRAMES);
  });
});

describe("outputs", () => {
  it("moves to HDMI when a screen is switched on, and back, unmuting each", async () => {
    const { sound, television, play } = await setUp({ eld: UNPLUGGED });
    for (const eld of [UNPLUGGED, eldOf(DESCRIPTORS.stereo), UNPLUGGED]) {
      television.eld = eld;
      await play(4, () => [1000, 0]);
    }
    expect(sound.streams.map(({ name }) => name)).toEqual([`plug${JACK}`, HDMI, `plug${JACK}`]);
    expect(sound.unmuted).toEqual([0, 2, 0]);
  });

  it("is silent with no card, says so once, and plays when one comes or comes back", async () => {
    const { sound, audio, warnings, play } = await setUp({}, ({ outputs }) => outputs.clear());
    await play(5, () => [1000, 0]);
    expect(warnings).toEqual([expect.stringMatching(/^no sound: /)]);
    for (const value of [2000, 3000]) {
      sound.outputs.set(JACK, { card: 0, device: 0, mostChannels: 2 });
      await play(4, () => [value, 0]);
      expect(sound.streams.at(-1).timesOf(value).length).toBeGreaterThan(2 * RATE);
      sound.outputs.clear();
      await play(1, () => [1000, 0]);
    }
    await audio.close();
    expect(sound.streams.map(({ open }) => open)).toEqual([false, false]);
  });
});
