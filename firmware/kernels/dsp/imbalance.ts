// Blind estimates of a tuner's two faults. A radio signal z has no mean and is proper (z² has no mean either), so the
// mean is the DC offset, and the mean of z² measures the image w·z* that unequal gain and phase of I and Q add.

/** The moments fade by 1/e over this many samples. */
const MEMORY_SAMPLES: f64 = 2e6;
/** Noise alone takes an estimate's squared size past this many variances once in 55 times. */
const NOISE_MARGIN: f64 = 4;
/** No tuner has a stronger image. A real-valued signal would ask for 1, which would cancel it. */
const LARGEST_IMAGE: f64 = 0.5;
/** Below this share of the mean square, the variance is only the rounding of f32 sums. */
const LEAST_VARIANCE: f64 = 1e-6;
const SILENT_POWER: f64 = 1e-30;
/** A burst is over when the power falls by this factor from one run to the next. Fading is not so sudden. */
const BURST_RATIO: f64 = 16;
/** The power of a shorter run says too little. */
const LEAST_RUN: f64 = 64;

/** The share of a correction to apply: none up to `threshold`, and all but 1% from ten times that. */
function share(squaredSize: f64, threshold: f64): f64 {
  if (squaredSize <= threshold) return 0;
  const ratio = threshold / squaredSize;
  return 1 - ratio * ratio;
}

/** Running moments, and the correction y = (z − dc) − image·(z − dc)* that follows from them. */
export class Imbalance {
  dcRe: f64 = 0;
  dcIm: f64 = 0;
  imageRe: f64 = 0;
  imageIm: f64 = 0;
  /** How many samples the sums hold, after fading. */
  samples: f64 = 0;
  private sumRe: f64 = 0;
  private sumIm: f64 = 0;
  private sumReRe: f64 = 0;
  private sumImIm: f64 = 0;
  private sumReIm: f64 = 0;
  private runs: f64 = 0;
  /** Σ |sum of a run|² / its length, which shows how far the runs' means scatter. */
  private runPower: f64 = 0;
  private lastPower: f64 = 0;

  clear(): void {
    this.fade(MEMORY_SAMPLES);
  }

  /** Lets the time of `count` samples pass. Calls should be short beside the memory. */
  fade(count: f64): void {
    const kept = 1 - count / MEMORY_SAMPLES;
    this.samples *= kept;
    this.sumRe *= kept;
    this.sumIm *= kept;
    this.sumReRe *= kept;
    this.sumImIm *= kept;
    this.sumReIm *= kept;
    this.runs *= kept;
    this.runPower *= kept;
  }

  /** Takes in the sums over a run of `count` neighbouring samples. */
  add(count: f64, re: f64, im: f64, reRe: f64, imIm: f64, reIm: f64): void {
    if (count >= LEAST_RUN) this.forgetBurst((reRe + imIm) / count);
    this.samples += count;
    this.sumRe += re;
    this.sumIm += im;
    this.sumReRe += reRe;
    this.sumImIm += imIm;
    this.sumReIm += reIm;
    this.runs += 1;
    this.runPower += (re * re + im * im) / count;
  }

  /** Sets the correction. A fault whose power is below `floor` times the signal's is taken to be part of the signal. */
  estimate(floor: f64): void {
    const samples = max(this.samples, 1);
    const meanRe = this.sumRe / samples;
    const meanIm = this.sumIm / samples;
    const meanPower = meanRe * meanRe + meanIm * meanIm;
    const varianceRe = this.sumReRe / samples - meanRe * meanRe;
    const varianceIm = this.sumImIm / samples - meanIm * meanIm;
    const power = varianceRe + varianceIm;
    if (power <= LEAST_VARIANCE * meanPower + SILENT_POWER) {
      this.dcRe = meanRe;
      this.dcIm = meanIm;
      this.imageRe = 0;
      this.imageIm = 0;
      return;
    }

    // Neighbouring samples of a narrow signal are alike, and count for less. Its runs' means then scatter more.
    const scatter = (this.runPower - samples * meanPower) / max(this.runs - 1, 1);
    const noise = (NOISE_MARGIN * max(scatter / power, 1)) / samples;
    const dcShare = share(meanPower / power, floor + noise);
    this.dcRe = dcShare * meanRe;
    this.dcIm = dcShare * meanIm;

    // An image w gives E[z²] / E[|z|²] = 2w / (1 + |w|²), which is solved for w.
    const improperRe = (varianceRe - varianceIm) / power;
    const improperIm = (2 * (this.sumReIm / samples - meanRe * meanIm)) / power;
    const improperness = improperRe * improperRe + improperIm * improperIm;
    const toImage = 1 / (1 + sqrt(max(1 - improperness, 0)));
    const imagePower = improperness * toImage * toImage;
    const factor = toImage * min(share(imagePower, floor + noise / 2), LARGEST_IMAGE / sqrt(imagePower));
    this.imageRe = factor * improperRe;
    this.imageIm = factor * improperIm;
  }

  /** Moments that are mostly a burst's would spoil the signal after it for many times their memory. */
  private forgetBurst(power: f64): void {
    const dominated = this.sumReRe + this.sumImIm > 2 * power * this.samples;
    if (power > SILENT_POWER && this.lastPower > BURST_RATIO * power && dominated) this.clear();
    if (power > SILENT_POWER) this.lastPower = power;
  }
}
