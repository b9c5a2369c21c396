import type { AppEvent, ChannelRef, Command, Key, PlaybackStatus, Shape, SignalStatus } from "./api.ts";
import { LineUp, type Channel } from "./channels/line-up.ts";
import { placePicture } from "./picture/place-picture.ts";
import { loadSettings, saveSettings, type Settings } from "./settings.ts";
import { MAX_VOLUME, volumeGain } from "./sound/volume.ts";
import { Timers } from "./timers.ts";
import { banner } from "./ui/banner.ts";
import { muteSign, toast, typedDigits, volumeBar } from "./ui/indicators.ts";
import { notice } from "./ui/notice.ts";
import { safeArea } from "./ui/theme.ts";

type StartEvent = Extract<AppEvent, { type: "start" }>;

/** How long each thing lasts, in seconds. Saving waits, so that a held key writes the flash once; a short fade goes unsaid. */
const DURATIONS = { banner: 4, volume: 2, digits: 1.5, toast: 2, save: 1, fade: 1 } as const;
type Timer = keyof typeof DURATIONS;

const MAX_DIGITS = 4;

/** Watching television: it turns each event into commands, and keeps nothing that a restart cannot recover. */
export class Television {
  private settings: Settings;
  private readonly writable: boolean;
  private lineUp = new LineUp([]);
  private tuned: ChannelRef | undefined;
  private previous: ChannelRef | undefined;
  private status: PlaybackStatus | undefined;
  private signal: SignalStatus | undefined;
  private digits = "";
  private toastText = "";
  private readonly timers = new Timers<Timer>();
  private drawn: string | undefined;
  private commands: Command[] = [];
  private now = 0;

  constructor(private readonly start: StartEvent) {
    ({ settings: this.settings, writable: this.writable } = loadSettings(start.settings));
  }

  handle(event: AppEvent, now: number): Command[] {
    this.now = now;
    this.commands = [];
    for (const timer of this.timers.expire(now)) this.timeOut(timer);
    this.react(event);

    const shapes = this.draw();
    const drawing = JSON.stringify(shapes);
    if (drawing !== this.drawn) this.commands.push({ type: "draw", shapes });
    this.drawn = drawing;
    const { next } = this.timers;
    return next === undefined ? this.commands : [...this.commands, { type: "wake", at: next }];
  }

  private react(event: AppEvent): void {
    switch (event.type) {
      case "start":
        return this.applyVolume();
      case "channels":
        this.lineUp = new LineUp(event.channels);
        return this.tuned ? undefined : this.tune(this.firstChannel());
      case "status":
        this.status = event.status;
        return;
      case "signal":
        if (event.signal?.locked === false && this.signal?.locked !== false) this.run("fade");
        this.signal = event.signal;
        return;
      case "picture":
        this.commands.push({
          type: "place",
          placement: placePicture(event.geometry, this.start.screen, this.start.aspectMode),
        });
        return;
      case "key":
        return this.press(event.key);
      case "stop":
        return this.timers.running("save") ? this.timeOut("save") : undefined;
      case "wake":
        return;
    }
  }

  private press(key: Key): void {
    if (/^\d$/.test(key)) return this.typeDigit(key);
    const typing = this.digits !== "";
    if (typing && key === "ok") return this.enterDigits();
    this.digits = "";
    switch (key) {
      case "up":
      case "channel-up":
        return this.tune(this.lineUp.step(this.tuned, 1));
      case "down":
      case "channel-down":
        return this.tune(this.lineUp.step(this.tuned, -1));
      case "right":
      case "volume-up":
        return this.setSound(this.settings.volume + 1, false);
      case "left":
      case "volume-down":
        return this.setSound(this.settings.volume - 1, this.settings.muted);
      case "mute":
        return this.setSound(this.settings.volume, !this.settings.muted);
      case "ok":
      case "info":
        return this.run("banner");
      case "back":
        if (typing) return;
        return this.timers.running("banner") ? this.timers.clear("banner") : this.tune(this.lineUp.find(this.previous));
      default:
        return;
    }
  }

  private timeOut(timer: Timer): void {
    if (timer === "digits" && this.digits !== "") this.enterDigits();
    if (timer === "save" && this.writable) this.commands.push({ type: "store", settings: saveSettings(this.settings) });
  }

  private run(timer: Timer): void {
    this.timers.set(timer, this.now + DURATIONS[timer]);
  }

  private firstChannel(): Channel | undefined {
    const last = this.start.resume ? this.lineUp.find(this.settings.channel) : undefined;
    return last ?? this.lineUp.find(this.start.channel) ?? this.lineUp.channels[0];
  }

  private tune(to: Channel | undefined): void {
    if (!to) return;
    const channel = { multiplex: to.multiplex, serviceId: to.serviceId };
    if (to !== this.lineUp.find(this.tuned)) this.previous = this.tuned;
    this.tuned = channel;
    this.commands.push({ type: "tune", channel });
    this.change({ channel });
    this.run("banner");
  }

  private typeDigit(digit: string): void {
    this.digits += digit;
    if (this.digits.length < MAX_DIGITS && this.lineUp.canContinue(this.digits)) this.run("digits");
    else this.enterDigits();
  }

  private enterDigits(): void {
    const channel = this.lineUp.byNumber(this.digits);
    this.toastText = channel ? "" : `No channel ${this.digits}`;
    this.digits = "";
    this.run("toast");
    this.tune(channel);
  }

  private setSound(volume: number, muted: boolean): void {
    this.change({ volume: Math.max(0, Math.min(volume, MAX_VOLUME)), muted });
    this.applyVolume();
    this.run("volume");
  }

  private applyVolume(): void {
    this.commands.push({ type: "volume", gain: volumeGain(this.settings.volume, this.settings.muted) });
  }

  private change(changes: Partial<Settings>): void {
    const settings = { ...this.settings, ...changes };
    if (saveSettings(settings) !== saveSettings(this.settings)) this.run("save");
    this.settings = settings;
  }

  private draw(): Shape[] {
    const safe = safeArea(this.start.screen);
    const { signal, timers } = this;
    const status =
      signal?.locked === false && !timers.running("fade")
        ? ({ ...this.status, state: "no-signal" } as const)
        : this.status;
    const { volume, muted } = this.settings;
    const channel = timers.running("banner") ? this.lineUp.find(this.tuned) : undefined;
    const toasting = this.digits === "" && this.toastText !== "" && timers.running("toast");
    return [
      ...(status ? notice(safe, status, channel !== undefined) : []),
      ...(channel && status ? banner(safe, channel, status, signal) : []),
      ...(timers.running("volume") ? volumeBar(safe, volume, muted) : muted ? muteSign(safe) : []),
      ...(this.digits === "" ? [] : typedDigits(safe, this.digits)),
      ...(toasting ? toast(safe, this.toastText) : []),
    ];
  }
}
