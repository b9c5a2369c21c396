// What the player gives to the audio port, in each of its output modes.
import { describe, expect, it } from "vitest";
import { programConfig } from "../../support/aac-writer.ts";
import { peak } from "../../support/decode-frames.ts";
import { amplitude, codedAmplitude, decibels, measureMatrix, worstClick } from "../../support/hearing.ts";
import { startSoundRig } from "../../support/sound-rig.ts";
import { aacTones, ac3Tones, layer1Tones, toneHz } from "../../support/tone-frames.ts";

const H = Math.SQRT1_2;
const PORT = { channels: 6, burstFormats: ["ac3", "aac-adts", "mpeg-audio"] };
const FIVE_ONE = ac3Tones({ acmod: 7, lfeon: true, cmixlev: 1, surmixlev: 1 });
/** Sound with no level of its own is taken from −23 to −31 dBFS. */
const TRIM = 10 ** (-8 / 20);

async function play(codec, frame: Uint8Array, setup = {}, options = {}) {
  const stream = { pid: 0x101, codec };
  const rig = startSoundRig([stream], { port: PORT, ...setup });
  rig.send(stream, frame, 1, 1.6, options);
  await rig.runUntil(1.7);
  return rig;
}

const aacFiveOne = (pseudoSurround: boolean) => {
  const program = programConfig({ front: ["S0", "C0"], back: ["C1"], lfe: [0], mixdownIndex: 1, pseudoSurround });
  return aacTones({ configuration: 6, elements: "S0 C0 C1 L0", extras: [program] });
};
const DUAL = aacTones({ configuration: 0, elements: "S0 S1" });

describe("the mixing matrix at the port", () => {
  // prettier-ignore
  it.each([
    ["AC-3 as Lo/Ro", "ac3", FIVE_ONE, { output: "stereo" }, 1, [[1, 0.595, 0, 0.5, 0, 0], [0, 0.595, 1, 0, 0.5, 0]]],
    ["AC-3 as Lt/Rt", "ac3", FIVE_ONE, { output: "surround" }, 1, [[1, H, 0, -H, -H, 0], [0, H, 1, H, H, 0]]],
    ["AC-3 as mono", "ac3", FIVE_ONE, { output: "mono" }, 0.5, [[1, 1.19, 1, 0.5, 0.5, 0], [1, 1.19, 1, 0.5, 0.5, 0]]],
    ["AC-3 scaled against overload when it is not levelled", "ac3", FIVE_ONE, { loudness: "off" }, 1 / 2.095, [[1, 0.595, 0, 0.5, 0, 0], [0, 0.595, 1, 0, 0.5, 0]]],
    ["AC-3 as 5.1", "ac3", FIVE_ONE, { output: "5.1" }, 1, [[1, 0, 0, 0, 0, 0], [0, 0, 1, 0, 0, 0], [0, 1, 0, 0, 0, 0], [0, 0, 0, 0, 0, 1], [0, 0, 0, 1, 0, 0], [0, 0, 0, 0, 1, 0]]],
    ["AC-3 as the Lt/Rt that dmixmod prefers", "ac3", ac3Tones({ acmod: 6, xbsi1: { dmixmod: 1, levels: [4, 6, 4, 4] } }), { output: "auto" }, 1, [[1, 0, -0.5, -0.5], [0, 1, 0.5, 0.5]]],
    ["AAC with pseudo_surround_enable as Lt/Rt", "aac-adts", aacFiveOne(true), { output: "auto" }, TRIM, [[H, 1, 0, -0.5, -0.5, 0], [H, 0, 1, 0.5, 0.5, 0]]],
    ["AAC without it as Lo/Ro", "aac-adts", aacFiveOne(false), { output: "auto" }, TRIM, [[H, 1, 0, 0.5, 0, 0], [H, 0, 1, 0, 0.5, 0]]],
    ["AAC 3/1 as 5.1", "aac-adts", aacTones({ configuration: 4, elements: "S0 C0 S1" }), { output: "5.1" }, TRIM, [[0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, H], [0, 0, 0, H]]],
    ["dual mono as main", "aac-adts", DUAL, {}, TRIM, [[1, 0], [1, 0]]],
    ["dual mono as both", "aac-adts", DUAL, { dualMono: "both" }, TRIM, [[1, 0], [0, 1]]],
    ["dual mono as sub, in the centre of 5.1", "aac-adts", DUAL, { dualMono: "sub", output: "5.1" }, TRIM, [[0, 0], [0, 0], [0, 1], [0, 0], [0, 0], [0, 0]]],
  ])("has %s", async (_, codec, frame, choice, scale, rows) => {
    const rig = await play(codec, frame, choice);
    const tones = rows[0].map((_, column) => toneHz((column + 1) % 6)).map((hertz) => ({ hertz, coded: scale * codedAmplitude(codec, frame, hertz) }));
    expect(new Set(rig.played.map(({ channels }) => channels))).toEqual(new Set([rows.length]));
    expect(measureMatrix(rig.heard(1.2, 1.5, rows.length), tones)).toEqual(rows.map((row) => row.map((gain) => expect.closeTo(gain, 2))));
  });

  it("offers only what the port has, and falls back on stereo", async () => {
    const plain = await play("ac3", FIVE_ONE, { port: {}, output: "5.1" });
    expect(plain.player.soundOffer.outputs).toEqual(["stereo", "surround", "auto", "mono"]);
    expect(new Set(plain.played.map(({ channels }) => channels))).toEqual(new Set([2]));
    expect((await play("ac3", FIVE_ONE)).player.soundOffer.outputs.slice(4)).toEqual(["5.1", "pass-through"]);
  });
});

describe("loudness at the port", () => {
  /** The power of a tone in both loudspeakers, against its coded power in one channel. */
  async function gainDb(codec, frame: Uint8Array, hertz: number, loudness: string) {
    const planes = (await play(codec, frame, { loudness })).heard(1.2, 1.5);
    return decibels(
      Math.hypot(...planes.map((plane) => amplitude(plane, hertz))) / codedAmplitude(codec, frame, hertz),
    );
  }

  it.each(["line", "rf"])(
    "puts dialogue that is coded at −23 dBFS at −31 in every codec and mode (%s)",
    async (loudness) => {
      const gains = [
        await gainDb("ac3", ac3Tones({ acmod: 1, dialnorm: 23 }), toneHz(1), loudness),
        await gainDb("ac3", ac3Tones({ acmod: 2, dialnorm: 23 }), toneHz(1), loudness),
        await gainDb("ac3", ac3Tones({ acmod: 7, dialnorm: 23 }), toneHz(2), loudness),
        await gainDb("aac-adts", aacTones({ configuration: 2, elements: "C0" }), toneHz(1), loudness),
        await gainDb("aac-adts", aacFiveOne(false), toneHz(1), loudness),
        await gainDb("mpeg-audio", layer1Tones([1, 5]), 1500, loudness),
      ];
      expect(gains).toEqual(Array(6).fill(expect.closeTo(-8, 0.8)));
    },
  );

  it.each([
    ["off", 0],
    ["line", -4 - 6],
    ["rf", -4 - 12],
  ])("in the mode %s changes a frame with dynrng and compr by %i dB", async (loudness, expected) => {
    const frame = ac3Tones({ acmod: 2, dialnorm: 27, dynrng: 0xe0, compr: 0xe0 });
    expect(await gainDb("ac3", frame, toneHz(1), loudness)).toBeCloseTo(expected, 0.8);
  });

  it.each([
    ["line", 0],
    ["rf", -11],
  ])(
    "in the mode %s holds an overloading downmix under %i dBFS, and does not flatten it",
    async (loudness, ceiling) => {
      const rig = await play("ac3", ac3Tones({ acmod: 7, tones: [1, 1, 1, 1, 1], level: 0.4 }), { loudness });
      expect(decibels(peak(rig.heard(0.9, 1.7)[0]))).toBeCloseTo(ceiling - 0.18, 1);
      expect(worstClick(rig.heard(1.1, 1.5))).toBeLessThan(0.0003);
    },
  );
});

describe("MPEG audio at the port", () => {
  it.each([16000, 22050, 24000, 32000, 44100, 48000])(
    "plays %i Hz at its pitch, at the port's one rate",
    async (sampleRate) => {
      const frame = layer1Tones([3, 3], { sampleRate });
      const rig = await play("mpeg-audio", frame, { loudness: "off" }, { sampleRate });
      const coded = codedAmplitude("mpeg-audio", frame, sampleRate / 16, sampleRate);
      expect(amplitude(rig.heard(1.2, 1.5)[0], sampleRate / 16) / coded).toBeCloseTo(1, 2);
      expect(new Set(rig.played.map((block) => block.sampleRate))).toEqual(new Set([48000]));
    },
  );

  const shelfDb = (hertz: number, pole: number, zero: number) =>
    decibels(Math.hypot(1, 2 * Math.PI * hertz * zero) / Math.hypot(1, 2 * Math.PI * hertz * pole));
  const j17Db = (hertz: number) => {
    const ratio = ((2 * Math.PI * hertz) / 3000) ** 2;
    return 10 * Math.log10((75 + ratio) / (1 + ratio));
  };

  it.each([
    ["50/15 µs", 1, (hertz: number) => shelfDb(hertz, 50e-6, 15e-6)],
    ["J.17", 3, (hertz: number) => j17Db(hertz) - j17Db(800)],
  ])("undoes %s emphasis within 0.2 dB (ETR 154 clause 6.5)", async (_, emphasis, curveDb) => {
    for (const subbands of [
      [1, 5],
      [11, 19],
    ]) {
      const frame = layer1Tones(subbands, { emphasis });
      const planes = (await play("mpeg-audio", frame, { loudness: "off" })).heard(1.2, 1.5);
      subbands.forEach((subband, channel) => {
        const hertz = 750 * (subband + 1);
        const gain = amplitude(planes[channel], hertz) / codedAmplitude("mpeg-audio", frame, hertz);
        expect(Math.abs(decibels(gain) - curveDb(hertz))).toBeLessThan(0.2);
      });
    }
  });
});

describe("IEC 61937 pass-through", () => {
  const PASS = { output: "pass-through" };
  const kinds = (rig) =>
    rig.played.map(({ burst }) => (burst ? "burst" : "pcm")).filter((kind, at, all) => kind !== all[at - 1]);

  it.each([
    ["ac3", ac3Tones({ acmod: 2, bsmod: 2 }), 0x201, 1536],
    ["mpeg-audio", layer1Tones([1, 5]), 4, 384],
    ["aac-adts", aacFiveOne(false), 7, 1024],
  ])("sends each frame of %s as a burst at its time", async (codec, frame, burstInfo, frames) => {
    const { played } = await play(codec, frame, PASS);
    const padded = Buffer.concat([frame, new Uint8Array(frame.length % 2)]);
    const expected = new Int16Array(2 * frames);
    expected.set([0xf872, 0x4e1f, burstInfo, 8 * padded.length]);
    expected.set(new Int16Array(Uint8Array.from(padded.swap16()).buffer), 4);
    const muted = Number(codec === "aac-adts");
    expect(played).toHaveLength(Math.round((0.6 * 48000) / frames) - muted);
    played.forEach(({ samples, burst, at }, index) => {
      expect([samples, burst, at]).toEqual([expected, true, expect.closeTo(1 + ((index + muted) * frames) / 48000, 4)]);
    });
  });

  it.each([
    ["a codec that the amplifier lacks", "aac-adts", aacFiveOne(false), { port: { burstFormats: ["ac3"] } }],
    ["dual mono", "aac-adts", DUAL, {}],
  ])("decodes %s", async (_, codec, frame, setup) => {
    const rig = await play(codec, frame, { ...PASS, ...setup });
    expect(kinds(rig)).toEqual(["pcm"]);
    expect(peak(rig.heard(1.2, 1.5)[0])).toBeGreaterThan(0.005);
  });

  it("gives way to silence while muted, and never overlaps it", async () => {
    const stream = { pid: 0x101, codec: "ac3" };
    const rig = startSoundRig([stream], { port: PORT, ...PASS });
    rig.send(stream, FIVE_ONE, 1, 3);
    for (const [time, volume] of [
      [1.3, 0],
      [2, 0.5],
    ]) {
      await rig.runUntil(time);
      rig.player.sound.volume = volume;
    }
    await rig.runUntil(3);
    expect(kinds(rig)).toEqual(["burst", "pcm", "burst"]);
    expect(peak(rig.heard(1, 3)[0])).toBe(0);
    expect(Math.min(...rig.played.slice(1).map(({ at }, index) => at - rig.played[index].end))).toBeGreaterThan(-1e-6);
  });

  it.each([-900, 900])("keeps within 20 ms on a card that is %i ppm off, by whole frames", async (cardPpm) => {
    const stream = { pid: 0x101, codec: "ac3" };
    const rig = startSoundRig([stream], { port: PORT, cardPpm, ...PASS });
    // The number of each frame, modulo 30, is in its dialnorm.
    const frames = Array.from({ length: 30 }, (_, index) => ac3Tones({ acmod: 1, dialnorm: index + 1 }));
    rig.send(stream, (index) => frames[index % 30], 1, 41);
    await rig.runUntil(41);
    const errors = rig.played
      .filter(({ samples }) => samples[0] !== 0)
      .map(({ samples, heardAt }) => {
        const behind = (heardAt - 1) / 0.032 - (((samples[7] >> 7) & 31) - 1);
        return Math.abs(behind - 30 * Math.round(behind / 30)) * 0.032;
      });
    expect(errors.length).toBeGreaterThanOrEqual(1248);
    expect(Math.max(...errors)).toBeLessThan(0.02);
    expect(rig.played.filter(({ joined }) => !joined)).toHaveLength(1);
  });
});

it.each([
  ["stereo", 2],
  ["mono", 2],
  ["5.1", 6],
  ["pass-through", 2],
])("sounds the warning chime as PCM in the %s mode, and then goes back to the programme", async (output, channels) => {
  const stream = { pid: 0x101, codec: "ac3" };
  const rig = startSoundRig([stream], { port: PORT, output });
  rig.send(stream, FIVE_ONE, 1, 5);
  await rig.runUntil(1.5);
  rig.speakers.chime();
  await rig.runUntil(5);
  const during = rig.played.filter(({ at }) => at > 1.55 && at < 4.15);
  expect(new Set(during.map((block) => `${block.channels} ${block.burst}`))).toEqual(
    new Set([`${channels} undefined`]),
  );
  for (const plane of rig.heard(1.56, 1.7)) expect(amplitude(plane, 659)).toBeGreaterThan(0.08);
  expect(rig.played.at(-1)).toMatchObject({ at: expect.closeTo(5, 1), channels });
  expect(worstClick(rig.heard(4, 4.8, channels))).toBeLessThan(0.0003);
});
