import type { AudioOutput, BurstFormat, Pcm } from "../../ports/audio.ts";
import type { Clock } from "../../ports/clock.ts";
import { causeOf } from "../../ports/system-error.ts";
import { failedWith } from "../errno.ts";
import type { SystemCalls } from "../system-calls.ts";
import { repeat } from "../waiting.ts";
import { burstName, chooseOutlet, type Outlet } from "./outlets.ts";
import { Playout, secondsOf, type Block, type LinkFormat } from "./playout.ts";
import type { PcmStream, SoundSystem } from "./sound-system.ts";

export interface OutputSettings {
  readonly clock: Clock;
  readonly device: string | undefined;
  readonly lead: number;
  readonly warn: (message: string) => void;
  readonly system: SystemCalls;
  readonly sound: SoundSystem;
}

interface Link {
  readonly outlet: Outlet;
  readonly format: LinkFormat;
  readonly stream: PcmStream;
  playout: Playout;
  /** When the last block given to it ends. */
  until: number;
}

const TEND_SECONDS = 0.02;
/** While there is sound, the outlets are looked at this often, and so is one that has failed. */
const REVIEW_SECONDS = 1.5;
/** After this long without sound, as in standby, the card is let go. */
const IDLE_SECONDS = 10;

const isSameFormat = (a: LinkFormat, b: LinkFormat): boolean =>
  a.sampleRate === b.sampleRate && a.channels === b.channels && a.burst === b.burst;

/** Keeps a stream open on the best outlet, in the format of the sound, through under-runs and unplugging. */
export class AlsaOutput implements AudioOutput {
  readonly lead: number;
  private outlet: Outlet | undefined;
  private link: Link | undefined;
  private waiting: (Block & { readonly format: LinkFormat })[] = [];
  /** Opening, restarting or closing the stream, which meanwhile must be left alone. */
  private change: Promise<void> | undefined;
  private review: Promise<void> | undefined;
  private reviewAt = -Infinity;
  private openAt = -Infinity;
  private complaint: string | undefined;
  private closed = false;
  private readonly stop: () => void;

  constructor(private readonly settings: OutputSettings) {
    this.lead = settings.lead;
    this.stop = repeat(TEND_SECONDS, () => this.tend());
  }

  get channels(): number | undefined {
    return this.outlet?.channels;
  }

  get burstFormats(): readonly BurstFormat[] {
    return this.outlet?.burstFormats ?? [];
  }

  get lag(): number | undefined {
    return this.link?.playout.lag;
  }

  play({ sampleRate, channels, samples, burst = false }: Pcm, at: number): void {
    if (this.closed) return;
    this.waiting.push({ format: { sampleRate, channels, burst }, samples: samples.slice(), at });
    // The blocks of one turn share one reading of the card's position.
    queueMicrotask(() => this.deliver());
  }

  discard(): void {
    this.waiting = [];
    this.useLink((link) => {
      link.until = Math.min(link.until, this.settings.clock.now());
      link.playout.discard();
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    this.waiting = [];
    this.stop();
    await Promise.all([this.change, this.review]);
    await this.closeLink();
  }

  /** Finds the best outlet, and unmutes it if it is new. It never rejects. */
  async findOutlet(): Promise<void> {
    const { clock, device, sound } = this.settings;
    try {
      const outlet = await chooseOutlet(this.settings, device, this.link?.outlet);
      // A card with no mixer plays all the same.
      if (outlet.name !== this.outlet?.name && outlet.card >= 0) await sound.unmute(outlet.card).catch(() => undefined);
      this.outlet = outlet;
    } catch (error) {
      this.complain(error);
    }
    this.reviewAt = clock.now() + REVIEW_SECONDS;
  }

  private tend(): void {
    const now = this.settings.clock.now();
    this.deliver();
    this.useLink((link) => {
      if (link.outlet.name !== this.outlet?.name || now > link.until + IDLE_SECONDS) this.begin(this.closeLink());
      else link.playout.sustain();
    });
    if (this.link && !this.change && now >= this.reviewAt) {
      this.review ??= this.findOutlet().finally(() => (this.review = undefined));
    }
  }

  private deliver(): void {
    const now = this.settings.clock.now();
    this.waiting = this.waiting.filter(({ format, samples, at }) => at + secondsOf(samples, format) > now);
    this.useLink((link) => {
      const other = this.waiting.findIndex(({ format }) => !isSameFormat(format, link.format));
      const blocks = this.waiting.splice(0, other < 0 ? Infinity : other);
      const last = blocks.at(-1);
      if (!last) return;
      link.until = last.at + secondsOf(last.samples, link.format);
      link.playout.play(blocks);
    });
    const [next] = this.waiting;
    // Sound in the old format is heard to its end first.
    if (next && !this.change && now >= Math.max(this.openAt, this.link?.until ?? now))
      this.begin(this.openLink(next.format));
  }

  private useLink(task: (link: Link) => void): void {
    const { link } = this;
    if (!link || this.change) return;
    try {
      task(link);
    } catch (error) {
      this.begin(this.recover(link, error));
    }
  }

  private begin(change: Promise<void>): void {
    this.change = change
      .catch(async (error: unknown) => {
        this.complain(error);
        await this.closeLink();
        this.openAt = this.settings.clock.now() + REVIEW_SECONDS;
      })
      .finally(() => {
        this.change = undefined;
        this.deliver();
      });
  }

  private async recover(link: Link, error: unknown): Promise<void> {
    // These are an under-run. After any other failure, the device is opened afresh.
    if (!failedWith(error, "EPIPE", "EIO")) throw error;
    link.playout = new Playout(link.stream, link.format, this.settings.clock);
    await link.stream.restart();
  }

  private async openLink(format: LinkFormat): Promise<void> {
    const { clock, sound } = this.settings;
    await this.review;
    await this.closeLink();
    if (!this.outlet || clock.now() >= this.reviewAt) await this.findOutlet();
    const { outlet } = this;
    if (!outlet || (format.burst && outlet.burstFormats.length === 0)) {
      this.waiting = [];
      this.openAt = outlet ? this.openAt : this.reviewAt;
      return;
    }
    const stream = await sound.open(format.burst ? burstName(outlet, format.sampleRate) : outlet.name, format);
    this.link = { outlet, format, stream, playout: new Playout(stream, format, clock), until: clock.now() };
    this.complaint = undefined;
  }

  private async closeLink(): Promise<void> {
    const { link } = this;
    this.link = undefined;
    await link?.stream.close();
  }

  private complain(error: unknown): void {
    const { device, warn } = this.settings;
    const complaint = `no sound${device ? ` from ${device}` : ""}: ${causeOf(error)}`;
    if (complaint !== this.complaint) warn(complaint);
    this.complaint = complaint;
    this.outlet = undefined;
  }
}
