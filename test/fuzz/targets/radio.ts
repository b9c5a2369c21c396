import { ok } from "node:assert";
import { ControlListener } from "../../../firmware/runtime/isdb/control-listener.ts";
import { DetectingReceiver, reportAny } from "../../../firmware/runtime/radio/detecting-receiver.ts";
import { decodeDifferenceSet } from "../../../firmware/signalling/arib/difference-set-code.ts";
import {
  parseAuxiliaryPacket,
  parseNetworkSynchronisation,
} from "../../../firmware/signalling/arib/information-packets.ts";
import { parseSeismicMessage } from "../../../firmware/signalling/arib/seismic-warning.ts";
import { bitsOf, encodeTmcc, FIRST_TMCC_BIT, parseTmcc } from "../../../firmware/signalling/arib/tmcc.ts";
import { MODES } from "../../../firmware/signalling/arib/transmission.ts";
import { SAMPLE_ENCODINGS, type SampleFormat } from "../../../hal/ports/samples.ts";
import { vsbSignal } from "../../support/atsc-signal.ts";
import { hierarchyOf, partialHierarchyOf } from "../../support/isdb-reception.ts";
import { isdbSignal } from "../../support/isdb-signal.ts";
import { inChunks } from "../../support/transport.ts";
import { warningSignal } from "../../support/warning-signal.ts";
import type { Target } from "../harness.ts";
import type { Chance } from "../mutate.ts";
import { assertFinite } from "../oracles.ts";

const ODD_FLOATS = [NaN, Infinity, -Infinity, 0, -0, 1e-45, 1e-38, 1e-20, 1, 4000, 1e20, 3e38];
const ODD_RATES = [450e3, 1e6, 2.048e6, 6e6, 8_126_984, 10e6, 20e6, 64e6];
const PACKET_BYTES = 188;

interface Signal {
  readonly format: SampleFormat;
  readonly bytes: Uint8Array;
}

/** Stretches of cf32 become a constant, a tone, noise or another part of the signal, or change their level. */
function damageSamples(chance: Chance, bytes: Uint8Array) {
  const { pick, integer, size } = chance;
  const floats = new Float32Array(Uint8Array.from(bytes).buffer);
  for (let count = 1 + size(6); count > 0; count--) {
    const start = chance.oneIn(4) ? 0 : integer(0, floats.length);
    const stretch = floats.subarray(start, start + pick([size(floats.length), integer(0, floats.length)]));
    const [value, step] = [pick(ODD_FLOATS), chance.fraction()];
    pick([
      () => stretch.fill(value),
      () => stretch.forEach((sample, at) => (stretch[at] = sample * value)),
      () => stretch.forEach((_, at) => (stretch[at] += value * Math.cos((at >> 1) * step - (at & 1) * (Math.PI / 2)))),
      () => stretch.forEach((_, at) => at % 2 && (stretch[at] = 0)),
      () => stretch.forEach((sample, at) => (stretch[at] = at % 2 ? 0 : 100 * sample)),
      () =>
        new Uint32Array(stretch.buffer, stretch.byteOffset, stretch.length).forEach(
          (_, at, words) => (words[at] = chance.fraction() * 2 ** 32),
        ),
      () => floats.copyWithin(start, integer(0, floats.length)),
    ])();
  }
  return new Uint8Array(floats.buffer, 0, 8 * integer(floats.length >> 3, floats.length >> 1));
}

/** How many good packets come of each part. */
async function receive(format: SampleFormat, standard: "isdb" | "atsc" | undefined, parts: readonly Uint8Array[]) {
  const receiver = new DetectingReceiver(format, standard, undefined, false);
  const good = parts.map(() => 0);
  for (const [index, part] of parts.entries()) {
    for (const chunk of [...inChunks(part, 200_003), ...(index === parts.length - 1 ? [undefined] : [])]) {
      const { packets, state } = await receiver.receive(chunk);
      assertFinite(state && reportAny(state), "the report");
      for (let at = 0; at < packets.length; at += PACKET_BYTES) good[index] += Number(packets[at + 1] < 0x1f);
    }
  }
  receiver.close();
  return good;
}

const target = (standard: "isdb" | "atsc", cases: number, make: () => Signal[]): Target => ({
  cases,
  async prepare() {
    const signals = make();
    const expected = new Map<Uint8Array, number>();
    for (const { format, bytes } of signals) expected.set(bytes, (await receive(format, standard, [bytes]))[0]);
    return async (chance) => {
      const { format, bytes } = chance.pick(signals);
      const damaged = damageSamples(chance, bytes.subarray(0, (bytes.length >> 4) << 3));
      if (chance.oneIn(3)) {
        const rateHz = chance.pick(ODD_RATES.filter((rate) => standard === "isdb" || rate >= 6e6));
        const wrong = { encoding: chance.pick(SAMPLE_ENCODINGS), rateHz, offsetHz: rateHz * (chance.fraction() - 0.5) };
        await receive(wrong, chance.pick([standard, undefined]), [damaged.subarray(chance.size(7), 600_000)]);
      } else {
        const [, after] = await receive(format, standard, [damaged, bytes]);
        ok(
          after > expected.get(bytes) / 4,
          `A clean signal after the damage gives ${after} of ${expected.get(bytes)} packets.`,
        );
      }
    };
  },
});

function isdbSignals() {
  return [
    { hierarchy: partialHierarchyOf("1 QPSK 2/3 0", "12 16QAM 3/4 0"), rateHz: 1.024e6, frames: 24 },
    { hierarchy: hierarchyOf("1 DQPSK 1/2 0"), rateHz: 1.024e6, frames: 14, mode: 2 as const },
    { hierarchy: hierarchyOf("1 16QAM 1/2 1"), rateHz: 1.024e6, frames: 8, mode: 3 as const },
    { hierarchy: hierarchyOf("3 DQPSK 1/2 0", "10 64QAM 3/4 0"), rateHz: 8e6, frames: 12 },
  ].map(({ hierarchy, rateHz, frames, mode = 1 as const }) => {
    const channel = { encoding: "cf32" as const, cnDb: 30, rateHz };
    const { format, chunks } = isdbSignal({ ofdm: { mode, guard: "1/8" }, hierarchy, frames, channel });
    return { format, bytes: Buffer.concat([...chunks]) };
  });
}

export const RADIO_TARGETS: Record<string, Target> = {
  "isdb-samples": target("isdb", 2, isdbSignals),
  "atsc-samples": target("atsc", 1, () => [vsbSignal({ fields: 16, encoding: "cf32", cnDb: 30, rateHz: 6.25e6 })]),
  "warning-samples": {
    cases: 3,
    prepare() {
      const { format, samples } = warningSignal({
        mode: 1,
        frames: 16,
        from: 0,
        encoding: "cf32",
        rateHz: 1.024e6,
        cnDb: 20,
      });
      return (chance) => {
        const listener = new ControlListener({ ...format, offsetHz: 0 });
        const hear = (bytes: Uint8Array) => inChunks(bytes, 200_003).flatMap((chunk) => listener.push(chunk));
        assertFinite(hear(damageSamples(chance, samples)));
        ok(
          hear(samples).some(({ alarm }) => alarm),
          "An alarm in a clean signal after the damage is not heard.",
        );
      };
    },
  },
  "control-carriers": {
    cases: 30,
    prepare: () => (chance) => {
      const mode = chance.pick(MODES);
      const current = partialHierarchyOf("1 QPSK 2/3 0", "7 16QAM 3/4 0", "5 64QAM 7/8 0");
      const bits = encodeTmcc(
        mode,
        { countdown: 15, alarm: false, current, next: current, phaseCorrection: 0 },
        false,
        false,
      );
      const flipped = (from: number[]) => from.map((bit) => bit ^ Number(chance.oneIn(30)));
      assertFinite(parseTmcc(mode, flipped(bits.slice(FIRST_TMCC_BIT, FIRST_TMCC_BIT + 102))));
      decodeDifferenceSet(
        flipped(bits.slice(FIRST_TMCC_BIT)).map((bit) => (chance.oneIn(20) ? chance.pick(ODD_FLOATS) : 1 - 2 * bit)),
      );
      // The CRC has ten bits, so one of all its values is right.
      const message = chance.times(92, () => chance.integer(0, 1));
      for (let crc = 0; crc < 1024; crc++) assertFinite(parseSeismicMessage([...message, ...bitsOf(10, crc)]));
      const bytes = Uint8Array.from(chance.times(188, chance.byte));
      assertFinite([parseAuxiliaryPacket(bytes), parseNetworkSynchronisation(bytes)]);
    },
  },
};
