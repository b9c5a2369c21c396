import { expect, it } from "vitest";
import { CODE_RATES, MODULATIONS } from "../../firmware/signalling/arib/transmission.ts";
import { referenceCn } from "../support/isdb-arbitraries.ts";
import { hierarchyOf, loopback } from "../support/isdb-reception.ts";

const CASES = MODULATIONS.flatMap((modulation) =>
  CODE_RATES.map((rate) => [
    modulation,
    rate,
    Number((referenceCn({ modulation, rate }) - (modulation === "DQPSK" ? 0 : 0.5)).toFixed(1)),
  ]),
);

it.each(CASES)(
  "loses no packet of %s %s at %f dB on a Gaussian channel, wide or narrow",
  async (modulation, rate, cnDb) => {
    const channel = { cnDb, offsetHz: -41_000, clockPpm: 30 };
    const wide = await loopback({
      ofdm: { mode: 3, guard: "1/8" },
      hierarchy: hierarchyOf(`13 ${modulation} ${rate} 2`),
      frames: 3,
      channel,
    });
    const narrow = await loopback({
      ofdm: { mode: 1, guard: "1/4" },
      hierarchy: hierarchyOf(`1 ${modulation} ${rate} 4`),
      frames: 40,
      channel,
    });
    expect([wide, narrow]).toMatchObject(new Array(2).fill({ lost: [0], flagged: 0, wrong: 0 }));
  },
);
