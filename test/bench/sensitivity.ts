import { writeFileSync } from "node:fs";
import { CODE_RATES, MODULATIONS } from "../../firmware/signalling/arib/transmission.ts";
import { referenceCn } from "../support/isdb-arbitraries.ts";
import { hierarchyOf, loopback } from "../support/isdb-reception.ts";
import type { Benchmark } from "./measure.ts";
import { plotLosses, type Curve } from "./plot.ts";

const PLOT = "docs/images/isdb-sensitivity.svg";
const STEP_DB = 0.2;
const LEAST_PACKETS = 5000;
/** The reference table is for this bit error rate after Viterbi. */
const REFERENCE_BER = 2e-4;

/** Lowers the C/N from the reference's until nearly every packet is lost. */
async function sweep(modulation: string, rate: string) {
  const reference = referenceCn({ modulation, rate });
  const hierarchy = hierarchyOf(`13 ${modulation} ${rate} 0`);
  const points = [];
  let frames = 1;
  for (let step = -4; (points.at(-1)?.loss ?? 0) < 0.9; step++) {
    const cnDb = reference - step * STEP_DB;
    const { lost, sent, report } = await loopback({
      ofdm: { mode: 3, guard: "1/8" },
      hierarchy,
      frames,
      seed: step + 5,
      channel: { cnDb },
    });
    if (sent[0] >= LEAST_PACKETS) points.push({ cnDb, loss: lost[0] / sent[0], ber: report?.berAfterViterbi ?? 1 });
    else frames = Math.ceil(LEAST_PACKETS / sent[0]);
  }
  const lastWith = (good) => points[points.findIndex((point) => !good(point)) - 1].cnDb;
  return {
    reference,
    points,
    lossless: lastWith(({ loss }) => loss === 0),
    atReferenceBer: lastWith(({ ber }) => ber <= REFERENCE_BER),
  };
}

export const sensitivity: Benchmark = async function* () {
  const panels = [];
  for (const modulation of MODULATIONS) {
    const curves: Curve[] = [];
    for (const rate of CODE_RATES) {
      const { reference, points, lossless, atReferenceBer } = await sweep(modulation, rate);
      curves.push({ label: rate, reference, points });
      const detail = `no loss at ${lossless.toFixed(1)} dB, BER 2e-4 at ${atReferenceBer.toFixed(1)}; reference ${reference.toFixed(1)}`;
      const wanted = modulation === "DQPSK" ? "≥ 0" : "≥ 0.5";
      yield {
        work: `ISDB-T ${modulation} ${rate}`,
        against: "the reference, in dB",
        ratio: reference - lossless,
        wanted,
        detail,
      };
    }
    panels.push({ title: modulation, curves });
  }
  writeFileSync(
    PLOT,
    plotLosses(
      "ISDB-T on a Gaussian channel: packets lost against C/N",
      "▲ the reference receiver of ARIB STD-B21",
      panels,
    ),
  );
};
