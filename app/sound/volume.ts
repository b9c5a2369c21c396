export const MAX_VOLUME = 20;
const DECIBELS_PER_STEP = 2;

/** Equal steps in decibels sound like equal steps. */
export function volumeGain(volume: number, muted: boolean): number {
  return muted || volume <= 0 ? 0 : 10 ** (((volume - MAX_VOLUME) * DECIBELS_PER_STEP) / 20);
}
