import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { multiplexFramePattern } from "../../firmware/runtime/isdb/multiplex-frame.ts";
import { CODE_RATES, GUARDS, MODES, type Layer } from "../../firmware/signalling/arib/transmission.ts";
import { corpusPath } from "../support/corpus.ts";

/** The layer indicator and the TSP counter of each packet's trailer (ARIB STD-B46 attachment, chapter 5). */
function readTrailers(name: string) {
  const bytes = readFileSync(corpusPath(name));
  return Array.from({ length: bytes.length / 204 }, (_, packet) => ({
    layer: (bytes[packet * 204 + 189] >> 4) - 1,
    slot: bytes.readUInt16BE(packet * 204 + 190) & 0x1fff,
  }));
}

const codings = (segments: number): Layer[] =>
  (["QPSK", "16QAM", "64QAM"] as const).flatMap((modulation) =>
    CODE_RATES.map((rate) => ({ segments, modulation, rate, interleaving: 0 })),
  );

describe("the multiplex frame of a real re-multiplexer", () => {
  // The captures are too short to hold the packet that names their parameters, so all of 1 + 12 segments are tried.
  it.each(["isdb-bts-204.m2t", "isdb-bts-204-trailers.m2t"])("matches %s in every slot, for one setting", (name) => {
    const trailers = readTrailers(name);
    const matches: string[] = [];
    for (const [mode, guard] of MODES.flatMap((mode) => GUARDS.map((guard) => [mode, guard] as const))) {
      for (const layers of codings(1).flatMap((a) => codings(12).map((b) => [a, b]))) {
        const pattern = multiplexFramePattern({ mode, guard }, { partial: true, layers });
        if (!trailers.every(({ layer, slot }) => pattern[slot] === layer)) continue;
        matches.push([mode, guard, ...layers.map(({ modulation, rate }) => `${modulation} ${rate}`)].join(", "));
      }
    }
    expect(matches).toEqual(["3, 1/16, QPSK 2/3, 64QAM 3/4"]);
  });
});
