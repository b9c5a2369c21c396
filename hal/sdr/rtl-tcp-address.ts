import { SourceError } from "../ports/tuner.ts";
import { hertzOf } from "./hertz.ts";
import type { SourceOptions } from "./recording.ts";

export const RTL_TCP_SCHEME = /^rtl[_-]?tcp:\/\//i;

const DEFAULT_PORT = 1234;
const DEFAULT_RATE_HZ = 2_048_000;
/** The server sends blocks of 64 ms at the default rate. The rest is for the tuner and the network. */
const DEFAULT_SETTLE_MS = 140;

/** The rates are those of the RTL2832U. Its other range, up to 300 kS/s, is narrower than a segment. */
const SETTINGS = {
  frequency: { least: 1e6, most: 4e9, wanted: "from 1M to 4G, such as 557.142857M" },
  rate: { least: 900_001, most: 3.2e6, wanted: "above 900k and at most 3.2M" },
  gain: { least: -10, most: 100, wanted: "auto, or from -10 to 100 dB" },
  ppm: { least: -1000, most: 1000, wanted: "from -1000 to 1000" },
  bias: { least: 0, most: 1, wanted: "0 or 1" },
  settle: { least: 0, most: 3000, wanted: "from 0 to 3000 ms" },
};

const UNITS: Partial<Record<keyof typeof SETTINGS, RegExp>> = { gain: /db$/, settle: /ms$/ };

/** A setting that is undefined stays as the server has it. */
export interface RtlTcpAddress {
  readonly host: string;
  readonly port: number;
  readonly rateHz: number;
  readonly frequencyHz: number | undefined;
  readonly gainDb: number | "auto" | undefined;
  readonly ppm: number | undefined;
  readonly biasTee: boolean | undefined;
  /** How long after a change of frequency the samples may still be those of the last. */
  readonly settleMs: number;
}

/** Reads `rtl_tcp://HOST[:PORT][/?SETTING=VALUE&…]`. Throws `SourceError`. */
export function parseRtlTcpAddress(name: string, options: SourceOptions = {}): RtlTcpAddress {
  const failure = (cause: string): SourceError => new SourceError(`cannot open ${name}: ${cause}`);
  // A URL may have no underscore in its scheme, and would read a plus sign as a space.
  const text = name.replace(RTL_TCP_SCHEME, "rtl://").replaceAll("+", "%2B").toLowerCase();
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.hostname || url.port === "0" || url.pathname.length > 1) {
    throw failure("the form is rtl_tcp://HOST[:PORT][/?frequency=557.142857M&rate=2.048M]");
  }
  if ((options.format ?? "cu8") !== "cu8") throw failure("rtl_tcp sends cu8 samples, so leave out --format");

  const query = url.searchParams;
  const unknown = [...query.keys()].find((key) => !Object.hasOwn(SETTINGS, key));
  if (unknown !== undefined) {
    throw failure(`there is no setting ${JSON.stringify(unknown)}, only ${Object.keys(SETTINGS).join(", ")}`);
  }
  if (options.rate !== undefined) query.set("rate", String(options.rate));

  const setting = (key: keyof typeof SETTINGS): number | undefined => {
    const given = query.getAll(key).at(-1);
    if (given === undefined) return undefined;
    const { least, most, wanted } = SETTINGS[key];
    const value = hertzOf(given.replace(UNITS[key] ?? "", "")) ?? NaN;
    if (value >= least && value <= most && (key !== "bias" || Number.isInteger(value))) return value;
    throw failure(`${key} must be ${wanted}, not ${JSON.stringify(given)}`);
  };
  return {
    host: url.hostname.replace(/^\[(.*)\]$/, "$1"),
    port: url.port ? Number(url.port) : DEFAULT_PORT,
    rateHz: Math.round(setting("rate") ?? DEFAULT_RATE_HZ),
    frequencyHz: setting("frequency"),
    gainDb: query.getAll("gain").at(-1) === "auto" ? "auto" : setting("gain"),
    ppm: setting("ppm"),
    biasTee: query.has("bias") ? setting("bias") === 1 : undefined,
    settleMs: setting("settle") ?? DEFAULT_SETTLE_MS,
  };
}
