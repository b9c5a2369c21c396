import { Bus } from "./bus.ts";
import type { AudioBlock, Loudness, Speaker } from "./decoder.ts";
import { identity, planMix, planMixFor, scaled, type Downmix, type DualMono, type Matrix } from "./downmix.ts";
import { Limiter } from "./limiter.ts";
import { loudnessGain } from "./loudness.ts";
import { Mixer } from "./mixer.ts";
import { framesIn, type Planes } from "./render-kernel.ts";

interface Format {
  readonly sampleRate: number;
  readonly speakers: readonly Speaker[];
}

export interface MixedBlock extends Format {
  /** Interleaved, and valid during the call alone. */
  readonly samples: Int16Array;
}

const sumsChannels = (matrix: Matrix): boolean => matrix.some((row) => row.filter(Boolean).length > 1);

/**
 * Turns blocks into 16-bit PCM, sample for sample and at their own rate. The first block settles the channels, and later
 * ones of another layout are mixed onto them. Sound that is levelled or folded down goes through the limiter.
 */
export class FileMix {
  private readonly mixer = new Mixer();
  private readonly bus = new Bus();
  private readonly limiter = new Limiter<Format & { readonly planes: Planes }>((block) =>
    this.quantise(block, block.planes, identity(block.planes.length)),
  );
  private speakers: readonly Speaker[] | undefined;
  private plan: { readonly layout: string; readonly matrix: Matrix } | undefined;
  private gain: number | undefined;

  constructor(
    private readonly options: { readonly downmix: Downmix; readonly dualMono: DualMono; readonly loudness: Loudness },
    private readonly emit: (block: MixedBlock) => void,
  ) {}

  push(block: AudioBlock): void {
    const { downmix, dualMono, loudness } = this.options;
    const speakers = (this.speakers ??= planMix(block, downmix, dualMono).speakers);
    const format = { sampleRate: block.sampleRate, speakers };
    const matrix = this.matrixFor(block, speakers);
    if (loudness === "off" && !sumsChannels(matrix)) {
      this.flush();
      return this.quantise(format, block.planes, matrix);
    }
    const gain = loudnessGain(block, loudness);
    const planes = this.bus.open(speakers.length, framesIn(block.planes));
    this.bus.add(block.planes, scaled(matrix, this.gain ?? gain), scaled(matrix, gain));
    this.gain = gain;
    this.limiter.push({ ...format, planes });
  }

  /** Gives out the block that the limiter holds. */
  flush(): void {
    this.limiter.flush();
  }

  private quantise({ sampleRate, speakers }: Format, planes: Planes, matrix: Matrix): void {
    this.emit({ sampleRate, speakers, samples: this.mixer.mix(planes, matrix) });
  }

  private matrixFor(block: AudioBlock, speakers: readonly Speaker[]): Matrix {
    const layout = JSON.stringify([block.speakers, block.dualMono, block.mixLevels, block.mixHints]);
    if (this.plan?.layout !== layout) {
      const { downmix, dualMono } = this.options;
      const matrix =
        downmix === "none" ? planMixFor(block, speakers, dualMono) : planMix(block, downmix, dualMono).matrix;
      this.plan = { layout, matrix };
    }
    return this.plan.matrix;
  }
}
