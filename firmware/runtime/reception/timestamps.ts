export const TICKS_PER_SECOND = 90_000;
/** PTS, DTS and the base of the PCR have 33 bits, and wrap every 26.5 hours. */
export const WRAP = 2 ** 33;

/** The shortest way from one 90 kHz time stamp to another, in seconds, through the wrap. */
export function secondsBetween(from90k: number, to90k: number): number {
  const ticks = to90k - from90k;
  return (ticks - WRAP * Math.round(ticks / WRAP)) / TICKS_PER_SECOND;
}
