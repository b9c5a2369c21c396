// The third field of a VDR channel, such as `B8C23G4M64S0T8`: letters, each with a number, after vdr(5).
import { CODE_RATES, GUARD_INTERVALS, polarizationOf, stated, type Properties } from "./properties.ts";

interface Letter {
  readonly property: string;
  /** dvbv5's value for each number. Without it, the number is the value. */
  readonly values?: Readonly<Record<string, string>>;
}

const AUTO = { 999: "AUTO" };
const SWITCH = { 0: "OFF", 1: "ON", ...AUTO };
const spelled = (values: readonly string[], spell: (value: string) => string): Record<string, string> =>
  Object.fromEntries(values.map((value) => [spell(value), value]));
const RATES = { 0: "NONE", ...spelled(CODE_RATES, (rate) => rate.replace("/", "")), ...AUTO };
const QAM = spelled(["QAM/16", "QAM/32", "QAM/64", "QAM/128", "QAM/256"], (name) => name.slice("QAM/".length));
const PSK = { 2: "QPSK", 5: "PSK/8", 6: "APSK/16", 7: "APSK/32", 12: "DQPSK" };

const LETTERS: Readonly<Record<string, Letter>> = {
  B: {
    property: "BANDWIDTH_HZ",
    values: { 5: "5000000", 6: "6000000", 7: "7000000", 8: "8000000", 10: "10000000", 1712: "1712000" },
  },
  C: { property: "CODE_RATE_HP", values: RATES },
  D: { property: "CODE_RATE_LP", values: RATES },
  G: {
    property: "GUARD_INTERVAL",
    values: { ...spelled(GUARD_INTERVALS, (guard) => guard.replace(/^1\/|\//, "")), ...AUTO },
  },
  I: { property: "INVERSION", values: SWITCH },
  M: { property: "MODULATION", values: { ...QAM, ...PSK, 10: "VSB/8", 11: "VSB/16", 999: "QAM/AUTO" } },
  N: { property: "PILOT", values: SWITCH },
  O: { property: "ROLLOFF", values: { 0: "AUTO", 20: "20", 25: "25", 35: "35" } },
  P: { property: "STREAM_ID" },
  Q: { property: "T2_SYSTEM_ID" },
  S: { property: "GENERATION" },
  T: { property: "TRANSMISSION_MODE", values: { 1: "1K", 2: "2K", 4: "4K", 8: "8K", 16: "16K", 32: "32K", ...AUTO } },
  X: { property: "MISO" },
  Y: { property: "HIERARCHY", values: { 0: "NONE", 1: "1", 2: "2", 4: "4", ...AUTO } },
};

/** `GENERATION` is 1 for DVB-T2 and DVB-S2. Letters and numbers that are not known are left to the tuner. */
export function readParameters(field: string): Properties {
  const found: Record<string, string | undefined> = {};
  for (const [, key = "", number = ""] of field.toUpperCase().matchAll(/([A-Z])(\d*)/g)) {
    const letter = LETTERS[key];
    if (letter) found[letter.property] = letter.values ? letter.values[number] : number;
    else found.POLARIZATION ??= polarizationOf(key);
  }
  return stated(found);
}

export function writeParameters(properties: Properties): string {
  const parts = Object.entries(LETTERS).map(([key, { property, values }]) => {
    const value = properties[property] ?? "";
    const number = values ? Object.keys(values).find((known) => values[known] === value) : /^\d+$/.exec(value)?.[0];
    return number === undefined ? "" : key + number;
  });
  return (polarizationOf(properties.POLARIZATION)?.[0] ?? "") + parts.join("");
}
