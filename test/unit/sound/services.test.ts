// Main and associated services, by A/53 part 5 clause 6 and TS 101 154 annex E.
import { describe, expect, it } from "vitest";
import { amplitude, codedAmplitude, worstClick } from "../../support/hearing.ts";
import { eit, event } from "../../support/si.ts";
import {
  adDescriptor,
  atscAc3,
  audioComponent,
  componentTag,
  iso639,
  supplementary,
} from "../../support/sound-descriptors.ts";
import { startSoundRig } from "../../support/sound-rig.ts";
import { aacTones, ac3Tones, layer1Tones, toneHz } from "../../support/tone-frames.ts";

const H = Math.SQRT1_2;
const BSMOD = { CM: 0, ME: 1, VI: 2, HI: 3, D: 4, C: 5, E: 6, VO: 7 };
/** A dynrng of −12 dB. */
const QUARTER = 0xc0;
const ac3 = (pid: number, bsmod: number, options = {}) => ({ pid, codec: "ac3", descriptors: atscAc3(bsmod, options) });
const MAIN = ac3(0x101, BSMOD.CM);
const STEREO = ac3Tones({ acmod: 2 });
const CODED = codedAmplitude("ac3", STEREO, toneHz(1));

/** For each loudspeaker, the gains of AC-3's tones 1 to 4. */
const gainsAt = (rig, from: number, channels = 2) =>
  rig
    .heard(from, from + 0.15, channels)
    .map((plane) => [1, 2, 3, 4].map((tone) => amplitude(plane, toneHz(tone)) / CODED));
const near = (rows: number[][]) => rows.map((row) => row.map((gain) => expect.closeTo(gain, 2)));

async function play(streams: [stream: object, frame: Uint8Array][], setup = {}) {
  const rig = startSoundRig(
    streams.map(([stream]) => stream),
    setup,
  );
  for (const [stream, frame] of streams) rig.send(stream, frame, 1, 1.6);
  await rig.runUntil(1.7);
  return rig;
}

describe("an associated service", () => {
  // prettier-ignore
  it.each([
    ["VI", "turns the main service down by its dynrng", [[0.25, 0, H, 0], [0, 0.25, H, 0]]],
    ["C", "turns the main service down by its dynrng", [[0.25, 0, H, 0], [0, 0.25, H, 0]]],
    ["HI", "has its dynrng for itself", [[1, 0, H / 4, 0], [0, 1, H / 4, 0]]],
  ])("%s joins the centre when it is chosen, and %s", async (type, _, rows) => {
    const bsmod = BSMOD[type];
    const streams = [[MAIN, STEREO], [ac3(0x102, bsmod), ac3Tones({ acmod: 1, bsmod, tones: [3], dynrng: QUARTER })]];
    expect(gainsAt(await play(streams, { track: 0x102 }), 1.2)).toEqual(near(rows));
    expect(gainsAt(await play(streams), 1.2)).toEqual(near([[1, 0, 0, 0], [0, 1, 0, 0]]));
  });

  it("has its own dialnorm", async () => {
    const description = ac3Tones({ acmod: 1, bsmod: BSMOD.VI, tones: [3], dialnorm: 25 });
    const rig = await play(
      [
        [MAIN, STEREO],
        [ac3(0x102, BSMOD.VI), description],
      ],
      { track: 0x102 },
    );
    expect(gainsAt(rig, 1.2).slice(0, 1)).toEqual(near([[1, 0, H / 2, 0]]));
  });

  it.each(["VI", "HI", "C"])("%s that is a complete mix is played alone, under its own dynrng", async (type) => {
    const bsmod = BSMOD[type];
    const mix = ac3Tones({ acmod: 2, bsmod, tones: [3, 4], dynrng: QUARTER });
    const rig = await play(
      [
        [MAIN, STEREO],
        [ac3(0x102, bsmod, { full: true }), mix],
      ],
      { track: 0x102 },
    );
    // prettier-ignore
    expect(gainsAt(rig, 1.2)).toEqual(near([[0, 0, 0.25, 0], [0, 0, 0, 0.25]]));
  });

  it("goes with the main service that its asvcflags name", async () => {
    const rig = await play(
      [
        [MAIN, STEREO],
        [ac3(0x102, BSMOD.CM, { link: 2 }), ac3Tones({ acmod: 1, tones: [4] })],
        [ac3(0x103, BSMOD.VI, { link: 1 << 2 }), ac3Tones({ acmod: 1, bsmod: BSMOD.VI, tones: [3] })],
      ],
      { track: 0x103 },
    );
    expect(gainsAt(rig, 1.2).slice(0, 1)).toEqual(near([[0, 0, H, H]]));
  });

  it("is mixed in the box even when the output is pass-through", async () => {
    const description = ac3Tones({ acmod: 1, bsmod: BSMOD.VI, tones: [3] });
    const setup = { track: 0x102, output: "pass-through", port: { burstFormats: ["ac3"] } };
    const rig = await play(
      [
        [MAIN, STEREO],
        [ac3(0x102, BSMOD.VI), description],
      ],
      setup,
    );
    expect(gainsAt(rig, 1.2).slice(0, 1)).toEqual(near([[1, 0, H, 0]]));
  });
});

describe("music and effects", () => {
  const dialogue = (pid: number, language: string, tones: number[]) => [
    ac3(pid, BSMOD.D, { language, channels: tones.length }),
    ac3Tones({ acmod: tones.length, bsmod: BSMOD.D, tones }),
  ];
  const effects = [ac3(0x101, BSMOD.ME), ac3Tones({ acmod: 2, bsmod: BSMOD.ME })];
  const streams = [effects, dialogue(0x102, "eng", [3]), dialogue(0x103, "spa", [4])];

  it("come with the first dialogue unasked, in the centre, and with any other on offer", async () => {
    const rig = await play(streams, { output: "5.1", port: { channels: 6 } });
    // prettier-ignore
    expect(gainsAt(rig, 1.2, 3)).toEqual(near([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]]));
    expect(rig.player.soundOffer).toMatchObject({
      playing: 0x102,
      tracks: [
        { id: 0x102, role: "main", language: "eng" },
        { id: 0x101, role: "music-and-effects" },
        { id: 0x103, role: "main", language: "spa" },
      ],
    });
    expect(gainsAt(await play(streams, { track: 0x103 }), 1.2).slice(0, 1)).toEqual(near([[1, 0, 0, H]]));
  });

  it("take stereo dialogue left to left and right to right", async () => {
    // prettier-ignore
    expect(gainsAt(await play([effects, dialogue(0x102, "eng", [3, 4])]), 1.2)).toEqual(near([[1, 0, 1, 0], [0, 1, 0, 1]]));
  });
});

describe("a service with priority", () => {
  it("VO is mixed in unasked while it is sent, with no click", async () => {
    const voiceOver = ac3(0x102, BSMOD.VO);
    const rig = startSoundRig([MAIN, voiceOver], { onAir: [MAIN.pid] });
    rig.send(MAIN, STEREO, 1, 3);
    rig.send(voiceOver, ac3Tones({ acmod: 1, bsmod: BSMOD.VO, tones: [3], dynrng: 0x80 }), 1.5, 2.2);
    await rig.runUntil(3);
    // prettier-ignore
    expect([1.2, 1.7, 2.4].map((time) => gainsAt(rig, time)[0])).toEqual(near([[1, 0, 0, 0], [1 / 16, 0, H, 0], [1, 0, 0, 0]]));
    expect(worstClick(rig.heard(0.9, 3))).toBeLessThan(0.0005);
    expect(rig.player.soundOffer.tracks).toHaveLength(1);
  });

  it("E is heard alone, whatever was chosen, and then the mix comes back", async () => {
    const [description, emergency] = [ac3(0x102, BSMOD.VI), ac3(0x103, BSMOD.E)];
    const rig = startSoundRig([MAIN, description, emergency], { track: 0x102 });
    rig.send(MAIN, STEREO, 1, 4);
    rig.send(description, ac3Tones({ acmod: 1, bsmod: BSMOD.VI, tones: [3], dynrng: QUARTER }), 1, 4);
    rig.send(emergency, ac3Tones({ acmod: 1, bsmod: BSMOD.E, tones: [4] }), 1.64, 2.28);
    await rig.runUntil(4);
    // prettier-ignore
    expect([1.2, 1.9, 3.2].map((time) => gainsAt(rig, time)[0])).toEqual(near([[0.25, 0, H, 0], [0, 0, 0, H], [0.25, 0, H, 0]]));
    expect(worstClick(rig.heard(0.9, 4))).toBeLessThan(0.0005);
    expect(rig.player.soundOffer.tracks.map(({ id }) => id)).toEqual([0x101, 0x102]);
  });
});

describe("DVB's receiver-mix description", () => {
  const main = { pid: 0x101, codec: "mpeg-audio", descriptors: iso639(["eng", 0]) };
  const [programme, speech] = [layer1Tones([1, 1]), layer1Tones([5], { sampleRate: 32000 })];

  async function gains(descriptors: number[], privateData?: number[]) {
    const description = { pid: 0x102, codec: "mpeg-audio", descriptors };
    const rig = startSoundRig([main, description], { track: 0x102, loudness: "off" });
    rig.send(main, programme, 1, 1.6);
    rig.send(description, speech, 1, 1.6, { sampleRate: 32000, privateData });
    await rig.runUntil(1.7);
    const coded = codedAmplitude("mpeg-audio", programme, 1500);
    return rig.heard(1.2, 1.5).map((plane) => [1500, 3000].map((hertz) => amplitude(plane, hertz) / coded));
  }

  // prettier-ignore
  it.each([
    ["with no descriptor in its packets", undefined, [[1, 1], [1, 1]]],
    ["fading the programme by 20 steps of 0.3 dB", adDescriptor(20, 0), [[0.501, 1], [0.501, 1]]],
    ["silencing the programme", adDescriptor(255, 0), [[0, 1], [0, 1]]],
    ["14° to the right", adDescriptor(0, 10), [[1, 0.346], [1, 1]]],
    ["beyond the left loudspeaker", adDescriptor(0, 200), [[1, 1], [1, 0]]],
  ])("is mixed %s", async (_, privateData, rows) => {
    expect(await gains(iso639(["eng", 3]), privateData)).toEqual(near(rows));
  });

  it("is told from a broadcast mix by the supplementary audio descriptor", async () => {
    expect((await gains([...iso639(["eng", 0]), ...supplementary(false, 1)]))[0]).toEqual(near([[1, 1]])[0]);
    expect((await gains([...iso639(["eng", 3]), ...supplementary(true, 1)]))[0]).toEqual(near([[0, 1]])[0]);
  });
});

describe("the tracks on offer", () => {
  const offered = (...streams) => startSoundRig(streams).player.soundOffer.tracks;

  it("have the languages and roles of each standard's descriptors, with the default first", () => {
    expect(
      offered(
        { pid: 1, codec: "eac3", descriptors: [...iso639(["qad", 0]), ...supplementary(true, 1, "fra")] },
        { pid: 2, codec: "ac3", descriptors: atscAc3(BSMOD.CM, { language: "SPA" }) },
        { pid: 3, codec: "mpeg-audio", descriptors: iso639(["deu", 0], ["eng", 0]) },
        { pid: 4, codec: "aac-adts", descriptors: audioComponent(0x11, 0x23, "por") },
        { pid: 5, codec: "ac3", descriptors: [...iso639(["fin", 0]), 0x6a, 2, 0x80, 0x5a] },
        { pid: 6, codec: "eac3", descriptors: [0xcc, 6, 0x80, 0xea, 0x80, 0x65, 0x6e, 0x67] },
        { pid: 7, codec: "dts", descriptors: [0x7b, 0] },
        { pid: 8, codec: "mpeg-audio", descriptors: supplementary(false, 3, "nld") },
        { pid: 9, codec: "ac3", descriptors: [0x81, 1, 0, 0x0a, 2, 0x65, 0x6e] },
      ),
    ).toEqual([
      { id: 2, codec: "AC-3", role: "main", language: "spa", dualMono: false },
      { id: 1, codec: "E-AC-3", role: "description", language: "fra", dualMono: false },
      { id: 3, codec: "MPEG audio", role: "main", language: "deu", dualMono: true, subLanguage: "eng" },
      { id: 4, codec: "AAC", role: "description", language: "por", dualMono: false },
      { id: 5, codec: "AC-3", role: "clear-dialogue", language: "fin", dualMono: false },
      { id: 6, codec: "E-AC-3", role: "commentary", language: "eng", dualMono: false },
      { id: 8, codec: "MPEG audio", role: "spoken-subtitles", language: "nld", dualMono: false },
      { id: 9, codec: "AC-3", role: "main", dualMono: false },
    ]);
  });

  it("follow ARIB's present event, and the bitstream over all", async () => {
    const streams = [0x10, 0x11].map((tag) => ({
      pid: 0x100 + tag,
      codec: "aac-adts",
      descriptors: componentTag(tag),
    }));
    const rig = startSoundRig(streams);
    rig.announce(eit(0x4e, [event(1, [...audioComponent(0x11, 3, "fra"), ...audioComponent(0x10, 2, "jpn", "eng")])]));
    rig.announce(eit(0x4e, [event(1, audioComponent(0x10, 3, "kor"))], { serviceId: 2, pid: 0x27 }));
    const end = rig.send(streams[0], aacTones({ configuration: 2, elements: "C0" }), 1, 1.5);
    rig.send(streams[0], aacTones({ configuration: 0, elements: "S0 S1" }), end, 2);
    const bilingual = [
      { language: "jpn", dualMono: true, subLanguage: "eng" },
      { language: "fra", dualMono: false },
    ];
    await rig.runUntil(0.1);
    expect(rig.player.soundOffer.tracks).toMatchObject(bilingual);
    await rig.runUntil(1.1);
    expect(rig.player.soundOffer.tracks[0]).toMatchObject({ dualMono: false, subLanguage: undefined });
    await rig.runUntil(1.8);
    expect(rig.player.soundOffer.tracks).toMatchObject(bilingual);
  });

  it("leave out a listed stream until it is on the air", async () => {
    const second = ac3(0x102, BSMOD.CM, { language: "spa" });
    const rig = startSoundRig([MAIN, second], { onAir: [MAIN.pid], track: second.pid });
    rig.send(MAIN, STEREO, 1, 3);
    rig.send(second, ac3Tones({ acmod: 2, tones: [3, 4] }), 2, 3);
    await rig.runUntil(1.3);
    expect(rig.player.soundOffer).toMatchObject({ playing: MAIN.pid, tracks: [{ id: MAIN.pid }] });
    await rig.runUntil(3);
    // prettier-ignore
    expect([1.5, 2.3].map((time) => gainsAt(rig, time)[0])).toEqual(near([[1, 0, 0, 0], [0, 0, 1, 0]]));
  });

  it("do not let a late track that nobody listens to hold the others back", async () => {
    const second = { pid: 0x102, codec: "aac-adts" };
    const rig = startSoundRig([MAIN, second]);
    rig.send(MAIN, STEREO, 1, 3);
    rig.send(second, aacTones({ configuration: 2, elements: "C0" }), 1, 2, { late: 1 });
    await rig.runUntil(4);
    expect(rig.played.at(-1).end).toBeCloseTo(3, 1);
  });
});
