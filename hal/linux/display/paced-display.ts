import type { Cancel, Clock } from "../../ports/clock.ts";
import type { FlatDisplay, PixelOrder, Size } from "../../ports/display.ts";
import { causeOf } from "../../ports/system-error.ts";
import { repeat } from "../waiting.ts";
import type { Page, Scanout } from "./scanout.ts";

export interface LinuxDisplay extends FlatDisplay {
  /** Off stops the signal, so that the screen can sleep. On has everything drawn again. */
  setPower(on: boolean): void;
  close(): Promise<void>;
}

/** Two pages can wait, which at 60 pictures a second is this long. */
const LEAD_SECONDS = 0.033;
const WATCH_SECONDS = 1;

/** Puts each picture on a scanout at its time. */
export class PacedDisplay implements LinuxDisplay {
  readonly kind = "flat";
  readonly lead = LEAD_SECONDS;
  readonly size: Size;
  readonly order: PixelOrder;
  private readonly listeners: (() => void)[] = [];
  private waiting: { readonly page: Page; readonly at: number }[] = [];
  private onScreen: Page | undefined;
  private onItsWay: Page | undefined;
  private on = true;
  private closed = false;
  private failing = false;
  /** The scanout's calls, one after another. */
  private work = Promise.resolve();
  private cancelTimer: Cancel | undefined;
  private readonly stopWatching: () => void;

  constructor(
    private readonly scanout: Scanout,
    private readonly clock: Clock,
    private readonly warn: (message: string) => void,
  ) {
    this.size = scanout.size;
    this.order = scanout.order;
    this.stopWatching = repeat(WATCH_SECONDS, () => this.enqueue(() => this.watch()));
  }

  get ready(): boolean {
    return this.on && !this.closed;
  }

  onRefresh(listener: () => void): void {
    this.listeners.push(listener);
  }

  show(pixels: Uint8Array, at: number): void {
    if (!this.ready) return;
    const now = this.clock.now();
    this.waiting = this.waiting.filter((picture) => picture.at < at && at > now);
    const busy = [this.onScreen, this.onItsWay, ...this.waiting.map(({ page }) => page)];
    const page = this.scanout.pages.find((other) => !busy.includes(other)) ?? this.waiting.pop()?.page;
    if (!page) return;
    page.draw(pixels);
    this.waiting.push({ page, at });
    this.advance();
  }

  setPower(on: boolean): void {
    if (on === this.on || this.closed) return;
    this.on = on;
    this.waiting = [];
    if (on) this.refresh();
    else void this.enqueue(() => this.scanout.switchOff());
  }

  async close(): Promise<void> {
    this.closed = true;
    this.waiting = [];
    this.cancelTimer?.();
    this.stopWatching();
    await this.work;
    await this.scanout.close();
  }

  private refresh(): void {
    if (this.ready) for (const listener of this.listeners) listener();
  }

  /** A still picture would otherwise never be sent again. */
  private async watch(): Promise<void> {
    if ((await this.scanout.replugged()) || this.failing) this.refresh();
  }

  /** Presents the last of the pictures that are due, or waits for the first that is not. */
  private advance(): void {
    this.cancelTimer?.();
    const [first] = this.waiting;
    if (this.onItsWay || !first) return;
    const { latency } = this.scanout;
    const now = this.clock.now();
    const due = this.waiting.splice(0, this.waiting.findLastIndex(({ at }) => at - latency <= now) + 1).at(-1);
    if (!due) {
      this.cancelTimer = this.clock.at(first.at - latency, () => this.advance());
      return;
    }
    this.onItsWay = due.page;
    void this.enqueue(async () => {
      try {
        await due.page.present();
        this.onScreen = due.page;
        this.failing = false;
      } finally {
        this.onItsWay = undefined;
        this.advance();
      }
    });
  }

  private enqueue(task: () => Promise<void>): Promise<void> {
    return (this.work = this.work.then(task).catch((error: unknown) => {
      if (!this.failing) this.warn(`cannot show the picture: ${causeOf(error)}`);
      this.failing = true;
    }));
  }
}
