import type { Key, Rect, Shape } from "../api.ts";
import type { Channel } from "../channels/line-up.ts";
import type { Model } from "../model.ts";
import { screenArea } from "../picture/screen-shape.ts";
import { Phrases } from "../text/phrases.ts";
import { WORDS, type Words } from "../text/words.ts";
import { safeArea } from "./theme.ts";

/** A screen or a dialog. It draws from the model each time, so it fills in by itself. */
export interface View {
  /** It lies over the view that opened it. */
  readonly dialog?: boolean;
  press(key: Key): void;
  draw(): Shape[];
  closed?(): void;
}

/** How long each thing stays up, in seconds. */
const DURATIONS = { banner: 4, volume: 2, toast: 2.5 } as const;
type Passing = keyof typeof DURATIONS;

/** The stack of open views, and what they all need. With none open, the viewer is watching. */
export class Ui {
  toastText = "";
  private readonly views: View[] = [];

  constructor(readonly model: Model) {}

  get area(): Rect {
    return screenArea(this.model.start.screen, this.model.settings.screenShape);
  }

  get safe(): Rect {
    return safeArea(this.area);
  }

  get words(): Words {
    return WORDS[this.model.settings.language];
  }

  get say(): Phrases {
    return new Phrases(this.words, this.model.calendar);
  }

  get stack(): readonly View[] {
    return this.views;
  }

  open(view: View): void {
    this.views.push(view);
  }

  /** Closes the top view. */
  close(): void {
    this.views.pop()?.closed?.();
  }

  /** Closes a view wherever it lies, if it is still open. */
  dismiss(view: View): void {
    if (this.views.includes(view)) this.views.splice(this.views.indexOf(view), 1)[0]?.closed?.();
  }

  closeAll(): void {
    while (this.views.length > 0) this.close();
  }

  /** Leaves the menus for a channel. */
  watch(channel: Channel | undefined): void {
    if (!channel) return;
    this.closeAll();
    this.model.tune(channel);
    this.show("banner");
  }

  show(what: Passing): void {
    this.model.host.timers.start(what, DURATIONS[what]);
  }

  hide(what: Passing): void {
    this.model.host.timers.clear(what);
  }

  showing(what: Passing): boolean {
    return this.model.host.timers.running(what);
  }

  toast(text: string): void {
    this.toastText = text;
    this.show("toast");
  }

  /** The width of each text, in bold. */
  measure(texts: readonly string[], size: number): number[] {
    return this.model.host.ask.measure(texts, size);
  }

  wrap(text: string, size: number, width: number, mostLines: number): string[] {
    return this.model.host.ask.wrap(text, size, width, mostLines);
  }
}
