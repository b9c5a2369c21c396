import { SourceError } from "../ports/tuner.ts";

const DECIMAL = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const HERTZ = new RegExp(String.raw`^([+-]?${DECIMAL})\s*([kmg]?)(?:hz|s/s|sps)?(?:/(${DECIMAL}))?$`, "i");
const PREFIXES: Readonly<Record<string, number>> = { k: 3, m: 6, g: 9 };
export const RATES_HZ = { least: 0.4e6, most: 64e6 };

/** A frequency or a rate, such as 2048000, 2.048e6, 2.048M, -250kHz or 512M/63. Undefined if it is none. */
export function hertzOf(text: string): number | undefined {
  const [, number, prefix = "", divisor = "1"] = HERTZ.exec(text.trim()) ?? [];
  if (number === undefined) return undefined;
  // Moving the exponent is exact, where 1.001 × 1e6 is not.
  const [digits = "", exponent = "0"] = number.split(/e/i);
  const hertz = Number(`${digits}e${Number(exponent) + (PREFIXES[prefix.toLowerCase()] ?? 0)}`) / Number(divisor);
  return Number.isFinite(hertz) ? hertz : undefined;
}

/** Throws `SourceError` unless the receiver can work at this sample rate. */
export function checkRate(name: string, rateHz: number): void {
  const { least, most } = RATES_HZ;
  if (rateHz >= least && rateHz <= most) return;
  throw new SourceError(
    `cannot use ${name}: a rate of ${rateHz} samples a second is outside ${least / 1e6} to ${most / 1e6} MS/s`,
  );
}
