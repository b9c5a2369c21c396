// Our carriers against those of other transmitters, given the same packets.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { Modulator } from "../../firmware/station/isdb/modulator.ts";
import { delayFrames } from "../../firmware/station/isdb/plan.ts";
import { sharedPath } from "../support/corpus.ts";
import { hierarchyOf, partialHierarchyOf } from "../support/isdb-reception.ts";
import { change, decodeSamples, fit, range, spectrumAt } from "../support/spectrum.ts";

const read = (name: string) => readFileSync(sharedPath(`iq/${name}`));
const layerFiles = (name: string) => [..."abc"].map((layer) => `${name}.layer-${layer}.m2t`);

/**
 * Modulates the sources as far as a frame of the recording, and returns both versions of each of its symbols.
 * `firstPacket` tells which packet of a source goes with a frame, counted from the recording's first whole one.
 * The modulator starts with `firstFrame`, which must be one with sync word w0.
 */
function compare({
  name,
  ofdm,
  units,
  sources,
  size,
  start = 0,
  frame,
  firstFrame = 0,
  firstPacket = (at, room) => at * room,
}) {
  const guard = size / Number(ofdm.guard.slice(2));
  const recording = read(`${name}.sigmf-data`).subarray(2 * (start + frame * 204 * (size + guard)));
  const samples = decodeSamples([recording.subarray(0, 2 * 204 * (size + guard))], "ci8");
  const modulator = new Modulator({
    ofdm: { ...ofdm, bandwidth: 6 },
    units: units.map((hierarchy) => ({ hierarchy })),
  });
  const symbols = [];
  for (let at = firstFrame; at <= frame; at++) {
    const contents = modulator.slots.map(({ room, hierarchy }, unit) => ({
      packets: room.map((count, layer) => {
        if (!sources[unit]) return new Uint8Array();
        const source = read(sources[unit][layer]);
        const total = source.length / 188;
        const indices = range(firstPacket(at, count, layer, hierarchy), count).map(
          (index) => (index + 9 * total) % total,
        );
        return Buffer.concat(indices.map((index) => source.subarray(index * 188, index * 188 + 188)));
      }),
    }));
    for (const { re, im } of modulator.frame(contents)) {
      if (at !== frame) continue;
      const theirs = spectrumAt(samples, symbols.length * (size + guard) + guard, size);
      symbols.push({ theirs, ours: spectrumAt({ re, im }, guard, size) });
    }
  }
  return symbols;
}

/** In every symbol, the two differ by no more than the recording's noise. */
function expectAlike(symbols, carriers: number[], merDb: number) {
  const fits = symbols.map(({ ours, theirs }) => fit(theirs, ours, carriers));
  const worst = Math.min(...fits.map((result) => result.merDb));
  expect(worst).toBeGreaterThan(merDb);
  expect(Math.max(...fits.map(({ turns }) => Math.abs(turns)))).toBeLessThan(0.01);
}

it.each([
  {
    name: "isdbt-mode3",
    ofdm: { mode: 3, guard: "1/8" },
    units: [partialHierarchyOf("1 QPSK 2/3 4", "12 64QAM 3/4 2")],
    size: 8192,
    start: 3001 + 30 * 9216,
    recovered: [71, 3797],
  },
  {
    name: "isdbt-mode1",
    ofdm: { mode: 1, guard: "1/4" },
    units: [hierarchyOf("3 QPSK 1/2 4", "4 16QAM 5/6 4", "6 64QAM 7/8 0")],
    size: 2048,
    start: 777 + 30 * 2560,
    recovered: [57, 109, 828],
  },
])("sends the carriers that gr-isdbt sent in $name", ({ recovered, ...signal }) => {
  // Its receiver gave its first packet 11 into frame 2, which tells where the frames lie in each source.
  const firstPacket = (at, room, layer, { layers }) =>
    recovered[layer] - 11 + (at - 2 + delayFrames(layers[layer])) * room;
  const symbols = compare({ ...signal, sources: [layerFiles(signal.name)], frame: 4, firstFrame: -1, firstPacket });
  const width = (signal.size / 2048) * 1404;
  const band = range((signal.size - width) / 2, width + 1);
  // It stuffs AC with zeros and not ones, which inverts those carriers in odd symbols, and no others.
  const alwaysInverted = (k: number) =>
    symbols.every(({ ours, theirs }, n) => ours.re[k] * theirs.re[k] * (n % 2 ? -1 : 1) > 0);
  const others = band.filter((k) => !alwaysInverted(k));
  expect(band.length - others.length).toBe(width / 54);
  expectAlike(symbols, others, 28);
});

it("sends the carriers of isdbt-dqpsk, up to the phase that each DQPSK cell starts with", () => {
  const name = "isdbt-dqpsk";
  const units = [partialHierarchyOf("1 DQPSK 1/2 4", "5 DQPSK 3/4 0", "7 16QAM 2/3 8")];
  const symbols = compare({
    name,
    ofdm: { mode: 1, guard: "1/8" },
    units,
    sources: [layerFiles(name)],
    size: 2048,
    frame: 6,
  });
  const lowest = 1024 - 702;
  expectAlike(symbols, [...range(lowest, 3 * 108), ...range(lowest + 9 * 108, 4 * 108 + 1)], 23);
  const changes = symbols
    .slice(1)
    .map(({ ours, theirs }, n) => ({ ours: change(symbols[n].ours, ours), theirs: change(symbols[n].theirs, theirs) }));
  expectAlike(changes, range(lowest + 3 * 108, 6 * 108), 20);
});

it("sends the carriers of two signals among the 33 segments of isdb-tmm", () => {
  const units = [
    ...range(0, 7).map(() => hierarchyOf("1 QPSK 2/3 0")),
    hierarchyOf("13 16QAM 1/2 0"),
    hierarchyOf("13 16QAM 1/2 0"),
  ];
  const sources = { 2: ["isdb-tmm.third-single.m2t"], 7: ["isdb-tmm.lower-13.m2t"] };
  const symbols = compare({ name: "isdb-tmm", ofdm: { mode: 1, guard: "1/4" }, units, sources, size: 4096, frame: 2 });
  const lowest = 2048 - 33 * 54;
  expectAlike(symbols, range(lowest + 2 * 108, 108), 22);
  expectAlike(symbols, range(lowest + 7 * 108, 13 * 108), 23);
  // The packets of the rest are not known, but their scattered pilots show the phase of each signal.
  expectAlike(
    symbols.filter((_, n) => n % 4 === 0),
    range(lowest, 33 * 9 + 1, 12),
    23,
  );
});
