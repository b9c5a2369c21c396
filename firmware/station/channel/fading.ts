import { createHash } from "node:crypto";

const RAYS = 64;

/** A number from 0 up to 1 that depends on the keys alone. */
function seededFraction(...keys: number[]): number {
  return createHash("sha256").update(keys.join()).digest().readUInt32LE() / 2 ** 32;
}

/**
 * A Rayleigh-fading gain with a mean power of 1 and Jakes's spectrum: the sum of equal rays that reach a moving antenna
 * from all sides. Each comes from a sector of its own, so no two share a Doppler shift, within a path or between paths.
 */
export class Fading {
  private readonly rays: readonly { readonly radiansPerSecond: number; readonly phase: number }[];

  constructor(dopplerHz: number, seed: number, path: number) {
    this.rays = Array.from({ length: RAYS }, (_, ray) => {
      const bearing = (Math.PI * (ray + seededFraction(seed, path, ray, 0))) / RAYS;
      const phase = 2 * Math.PI * seededFraction(seed, path, ray, 1);
      return { radiansPerSecond: 2 * Math.PI * dopplerHz * Math.cos(bearing), phase };
    });
  }

  at(seconds: number): [re: number, im: number] {
    let [re, im] = [0, 0];
    for (const { radiansPerSecond, phase } of this.rays) {
      re += Math.cos(phase + radiansPerSecond * seconds);
      im += Math.sin(phase + radiansPerSecond * seconds);
    }
    return [re / Math.sqrt(RAYS), im / Math.sqrt(RAYS)];
  }
}
