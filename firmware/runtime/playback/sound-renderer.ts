import { DEFAULT_SOUND_CHOICE, SOUND_OUTPUTS, type SoundOutput } from "../../../app/api/sound.ts";
import { DEFAULT_SAMPLE_RATE, FIVE_ONE_CHANNELS, type AudioOutput } from "../../../hal/ports/audio.ts";
import type { Cancel, Clock } from "../../../hal/ports/clock.ts";
import { Bus } from "../audio/bus.ts";
import type { Matrix } from "../audio/downmix.ts";
import { Limiter } from "../audio/limiter.ts";
import { mixAddition, mixMain, NIGHT_SCALE, type Listening, type Sounding } from "../audio/programme-mix.ts";
import { Resampler } from "../audio/resampler.ts";
import type { SoundSource } from "./sound-source.ts";
import type { Part } from "./sound-lineup.ts";
import { SoundOutlet, type MixedPeriod } from "./sound-outlet.ts";
import type { Period } from "./sound-run.ts";
import { Voice, type TakenBlock } from "./voice.ts";

/** 21 ms at 48 kHz. A change of gain glides across one period. */
const PERIOD_FRAMES = 1024;
const STEREO_CHANNELS = 2;
/** The port's lag is worked off over this many seconds, at no more than this change of pace. */
const CARD_PULL = { seconds: 4, most: 0.002 };
/** Sound that is slow to come is waited for until this share of the port's lead is left. */
const LAST_MOMENT = 0.25;
/** Sound that is already due starts with this share of the lead in hand, so that it follows a channel change at once. */
const FIRST_MOMENT = 0.1;

/** What the port is being given. */
interface Format {
  readonly output: SoundOutput;
  readonly passing: boolean;
}

const channelsOf = ({ output }: Format): number => (output === "5.1" ? FIVE_ONE_CHANNELS : STEREO_CHANNELS);

/** Makes the port's sound, a period at a time and at one rate, out of whatever the voices have for that time. */
export class SoundRenderer {
  listening: Listening = DEFAULT_SOUND_CHOICE;
  /** Linear gain. */
  volume = 1;
  readonly voices: Readonly<Record<Part, Voice>>;
  readonly resampler: Resampler;
  private readonly outlet: SoundOutlet;
  private readonly bus = new Bus();
  private readonly limiter = new Limiter<MixedPeriod>((period) => this.outlet.play(period));
  /** Undefined while there is no sound that a change would cut into. */
  private format: Format | undefined;
  /** Where the next period starts, while there is sound. */
  private until = -Infinity;
  private cancelTimer: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly output: AudioOutput,
    private readonly events: { changed(): void; release(source: SoundSource): void },
  ) {
    this.resampler = new Resampler(output.sampleRate ?? DEFAULT_SAMPLE_RATE);
    this.outlet = new SoundOutlet(output, this.resampler.outputRate);
    const voice = (): Voice => new Voice(this.resampler, (source) => events.release(source));
    this.voices = { main: voice(), addition: voice(), voiceOver: voice() };
  }

  get idle(): boolean {
    return this.all.every(({ idle }) => idle);
  }

  get outputs(): SoundOutput[] {
    const { channels = STEREO_CHANNELS, burstFormats = [] } = this.output;
    const offered: Partial<Record<SoundOutput, boolean>> = {
      "5.1": channels >= FIVE_ONE_CHANNELS,
      "pass-through": burstFormats.length > 0,
    };
    return SOUND_OUTPUTS.filter((output) => offered[output] ?? true);
  }

  private get all(): Voice[] {
    return Object.values(this.voices);
  }

  /** Drops everything, in the port too. */
  stop(): void {
    this.cancelTimer?.();
    for (const voice of this.all) voice.stop();
    this.limiter.discard();
    this.outlet.discard();
    this.until = -Infinity;
  }

  /** Renders what is due. Call it whenever a voice may have more. */
  work(): void {
    this.cancelTimer?.();
    const wakeAt = this.renderDue(this.clock.now());
    if (wakeAt < Infinity) this.cancelTimer = this.clock.at(wakeAt, () => this.work());
    this.events.changed();
  }

  /** Returns when there will be more to do. */
  private renderDue(now: number): number {
    const { lead } = this.output;
    for (;;) {
      const period = this.nextPeriod(now);
      // A period reaches the port when the next one pushes it out of the limiter.
      const heldFrom = period.time - period.seconds;
      if (heldFrom - lead > now) return heldFrom - lead;
      this.until = period.time;
      const [mainFilled] = this.all.map((voice) => voice.fill(period));
      if (!mainFilled && heldFrom - LAST_MOMENT * lead > now) return heldFrom - LAST_MOMENT * lead;
      this.render(period);
    }
  }

  /** Its time is infinite if no sound is in sight. */
  private nextPeriod(now: number): Period {
    const { lead, lag = 0 } = this.output;
    const pull = Math.max(-CARD_PULL.most, Math.min(lag / CARD_PULL.seconds, CARD_PULL.most));
    const size = { frames: PERIOD_FRAMES, seconds: (PERIOD_FRAMES / this.resampler.outputRate) * (1 + pull) };
    if (this.until < now) {
      // If there was sound, this thread has stood still for longer than the port could cover.
      for (const voice of this.all) voice.silence();
      this.limiter.discard();
    }
    if (this.all.some(({ runs }) => runs.length > 0)) return { ...size, time: this.until };

    this.limiter.flush();
    this.format = undefined;
    const earliest = Math.max(this.until, now + FIRST_MOMENT * lead + size.seconds);
    return { ...size, time: Math.min(...this.all.map((voice) => voice.nextTime(earliest))) };
  }

  private render(period: Period): void {
    const { main, addition, voiceOver } = this.voices;
    const wanted = this.wantedFormat();
    const last = this.format ?? wanted;
    // The old format has one more period, in which it fades out.
    const closing = last.passing !== wanted.passing || channelsOf(last) !== channelsOf(wanted);
    const format = closing ? last : wanted;
    this.format = wanted;

    const listening = { output: format.output, dualMono: this.listening.dualMono };
    const programme = main.runs.at(-1)?.sounding;
    const additions = [addition, voiceOver].flatMap(({ runs }) => runs.at(-1)?.sounding ?? []);
    const planes = this.bus.open(channelsOf(format), period.frames);
    const taken = this.add(main, period, (own) => mixMain(own, additions, listening));
    for (const voice of [addition, voiceOver]) this.add(voice, period, (own) => mixAddition(own, programme, listening));

    if (programme) this.limiter.ceiling = programme.treatment.loudness === "rf" ? NIGHT_SCALE : 1;
    const volume = closing ? 0 : this.volume;
    this.limiter.push({ ...period, planes, volume, passed: format.passing ? taken : undefined });
    this.until = period.time + period.seconds;
  }

  private add(voice: Voice, period: Period, mix: (sounding: Sounding) => Matrix): TakenBlock[] {
    return voice.play(period, (run) => {
      const planes = run.render(period);
      const matrix = mix(run.sounding);
      this.bus.add(planes, run.matrix, matrix);
      run.matrix = matrix;
    });
  }

  private wantedFormat(): Format {
    const { main, addition, voiceOver } = this.voices;
    const output = this.outputs.includes(this.listening.output) ? this.listening.output : "stereo";
    const run = main.runs.at(-1);
    const alone = !addition.newest && voiceOver.runs.length === 0;
    const passable = run !== undefined && this.outlet.canPass({ block: run.sounding.block, source: run.source });
    // Bursts have no volume, so the mute needs PCM.
    return { output, passing: output === "pass-through" && this.volume > 0 && alone && passable };
  }
}
