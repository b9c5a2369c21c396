import type { AppEvent, ChannelInfo, Command, PictureGeometry, Playhead, Questions, Shape, StartEvent } from "./api.ts";
import { MINUTE } from "./guide/calendar.ts";
import { Model } from "./model.ts";
import { placeInWindow } from "./picture/screen-shape.ts";
import { needSameTuner } from "./recording/timetable.ts";
import { volumeGain } from "./sound/volume.ts";
import { Timers } from "./timers.ts";
import { alertShapes } from "./ui/alerts/overlay.ts";
import { muteSign, toast, volumeBar } from "./ui/indicators.ts";
import { pressKey } from "./ui/remote.ts";
import { tellOfStop } from "./ui/screens/recordings.ts";
import { remind } from "./ui/screens/reminders.ts";
import { ScanPage } from "./ui/screens/scan.ts";
import { SetUp } from "./ui/screens/set-up.ts";
import { tellOfStorage } from "./ui/screens/storage-trouble.ts";
import { tellOfUpdate } from "./ui/screens/update.ts";
import { FADE, Watching } from "./ui/screens/watching.ts";
import { Ui, type View } from "./ui/ui.ts";

/** So that a timer set for a moment of the broadcast's clock is not rounded to just before it. */
const JUST_AFTER = 0.001;

/**
 * The app. An event changes the model; then it works out what the tuner, the sound and the screen should be doing, and
 * sends commands for what has changed. It keeps nothing that a restart cannot recover, but for the open menus.
 */
export class Television {
  private readonly timers = new Timers();
  private readonly model: Model;
  private readonly ui: Ui;
  private readonly watching: Watching;
  private commands: Command[] = [];
  /** The last command of each kind, as JSON. */
  private readonly sent = new Map<string, string>();
  private geometry: PictureGeometry | undefined;
  /** Undefined until the firmware has said which channels it knows. */
  private onAir: readonly ChannelInfo[] | undefined;

  constructor(start: StartEvent, ask: Questions) {
    this.model = new Model({ timers: this.timers, ask, send: (command) => void this.commands.push(command) }, start);
    this.ui = new Ui(this.model);
    this.watching = new Watching(this.ui);
  }

  handle(event: AppEvent, now: number): Command[] {
    this.commands = [];
    this.timers.advance(now);
    this.react(event);
    if (this.onAir) {
      this.startTimers();
      this.keepTime();
      this.direct();
    }
    const { next } = this.timers;
    return next === undefined ? this.commands : [...this.commands, { type: "wake", at: next }];
  }

  private react(event: AppEvent): void {
    const { model, ui } = this;
    switch (event.type) {
      case "channels":
        return this.followChannels(event.channels);
      case "status":
        model.status = event.status;
        return;
      case "signal":
        if (event.signal?.locked === false && model.signal?.locked !== false)
          this.timers.start(FADE.timer, FADE.seconds);
        model.signal = event.signal;
        return;
      case "picture":
        this.geometry = event.geometry;
        this.sent.delete("place");
        return;
      case "sound":
        model.tracks.sound = event.offer;
        return;
      case "captions":
        model.tracks.captions = event.tracks;
        return;
      case "time":
        model.calendar.broadcast = event.time;
        return;
      case "alerts":
        return model.alerts.follow(event.alerts);
      case "hearing":
        model.alerts.hearing = event.hearing;
        return;
      case "key":
        return pressKey(ui, this.watching, event.key);
      case "probe":
        return model.scanner?.report(event.result, event.done);
      case "guide":
        model.schedule.revision++;
        model.refresher.heardNews();
        model.recorder.timetable.follow(model.schedule);
        return model.reminders.follow(model.schedule);
      case "recordings":
        model.recorder.recordings = event.recordings;
        return;
      case "playhead":
        return this.followPlayhead(event.playhead);
      case "recording-stopped":
        model.recorder.stop(event.key);
        // What was kept of paused television plays out, and then gives way to the broadcast.
        if (model.playback?.pause?.key === event.key) model.playback.setSpeed(1);
        return tellOfStop(ui, event.problem);
      case "storage":
        return tellOfStorage(ui, event.document, event.problem);
      case "update":
        return tellOfUpdate(ui, event.notice);
      case "stop":
        model.scanner?.cancel();
        return model.flush();
      case "start":
      case "wake":
        return;
    }
  }

  private followChannels(channels: readonly ChannelInfo[]): void {
    const { model } = this;
    const first = this.onAir === undefined;
    const hadChannels = model.lineUp.everything.length > 0;
    this.onAir = channels;
    // A scan makes its own account, with the strength of each signal.
    if (!model.scanning) model.channels.follow(channels);
    if (!first) return;
    model.recorder.adopt(model.start.jobs ?? []);
    this.switchOn(hadChannels);
  }

  private followPlayhead(playhead: Playhead | undefined): void {
    const { model, ui } = this;
    const { playback, recorder } = model;
    const growing = recorder.recordings.some(({ name, job }) => name === playhead?.recording && job !== undefined);
    if (!playback || playback.follow(playhead, growing)) return;
    if (playhead?.stuck === "unreadable") ui.toast(ui.words.recordings.unreadable);
    model.play(undefined);
    ui.show("banner");
  }

  /** A timer takes the tuner from a scan, and takes along a viewer whose channel is on another frequency. */
  private startTimers(): void {
    const { model, ui } = this;
    for (const channel of model.recorder.advance()) {
      if (typeof channel.multiplex === "object") model.scanner?.cancel();
      if (model.standby) continue;
      const watched = model.playback?.recording ? undefined : model.channel;
      if (watched && needSameTuner({ channel }, { channel: watched })) model.tune(channel);
      ui.toast(`${ui.words.recordings.running}: ${ui.say.name(channel)}`);
    }
  }

  private switchOn(hadChannels: boolean): void {
    const { model, ui } = this;
    const { setUp, documents, standby } = model.start;
    // Channels with no settings were put there by a command, and need no scan.
    if (setUp && hadChannels && documents.settings === undefined) model.change({ setUp: true });
    if (setUp === "always" || (setUp === "first-run" && !model.settings.setUp)) ui.open(new SetUp(ui));
    else if (!standby && !model.firstChannel()) ui.open(new ScanPage(ui, true));
  }

  /** Gives the reminders that are due, and asks to be woken when the clock or the programme next changes. */
  private keepTime(): void {
    const { model, ui } = this;
    const { now } = model.calendar;
    if (now === undefined) return;
    for (const showing of model.standby ? [] : model.reminders.takeDue(now)) {
      if (showing.channel.id !== model.channel?.id || ui.stack.length > 0) remind(ui, showing);
      else ui.toast(ui.say.title(showing.programme));
    }
    const { present, following } = model.lock.inForce && model.channel ? model.schedule.nowAndNext(model.channel) : {};
    const moments = [
      (Math.floor(now / MINUTE) + 1) * MINUTE,
      model.reminders.nextAfter(now),
      model.recorder.timetable.nextAfter(now),
      present?.end,
      following?.start,
    ];
    this.timers.start("clock", Math.min(...moments.map((moment) => moment ?? Infinity)) - now + JUST_AFTER);
  }

  private direct(): void {
    const { model, ui } = this;
    const first = model.channel || model.scanning ? undefined : model.firstChannel();
    if (first) {
      model.tune(first);
      ui.show("banner");
    }
    const before = { tunings: model.tunings, standby: model.standby };
    model.alerts.act();
    // A menu would hide the emergency broadcast.
    if (model.tunings !== before.tunings && model.alerts.shown.length > 0) ui.closeAll();
    if (model.standby !== before.standby) ui.hide("toast");
    const { volume, muted, country, charset, aspectMode } = model.settings;
    const { blocked, standby, tunerCommand, playback } = model;
    const leaping = playback !== undefined && playback.wish.speed !== 1;
    // What holds the picture and the sound back goes first, so that nothing slips through.
    this.update({ type: "blank", on: blocked });
    this.update({ type: "volume", gain: volumeGain(volume, muted || blocked || leaping) });
    this.update({ type: "sound", choice: model.tracks.soundChoice });
    this.update({ type: "captions", track: blocked ? undefined : model.tracks.captionTrack?.id });
    this.update({ type: "standby", on: standby });
    this.update({ type: "region", country, charset });

    const shapes = [...this.draw(), ...alertShapes(ui)];
    const { area } = ui;
    if (this.geometry) {
      const window = shapes.find((shape) => shape.kind === "window") ?? area;
      const placement = placeInWindow(this.geometry, window, { area, pixels: model.start.screen }, aspectMode);
      this.update({ type: "place", placement });
    }
    if (model.start.canRecord)
      this.update({ type: "record", jobs: [...model.recorder.jobs, ...(playback?.pause ? [playback.pause] : [])] });
    this.update(tunerCommand, "tuner", model.tunings);
    this.update({ type: "draw", shapes, width: area.width });
  }

  private update(command: Command, kind: string = command.type, attempt = 0): void {
    const json = `${attempt}${JSON.stringify(command)}`;
    if (this.sent.get(kind) !== json) this.commands.push(command);
    this.sent.set(kind, json);
  }

  private draw(): Shape[] {
    const { ui, model } = this;
    const passing = ui.showing("toast") ? toast(ui) : [];
    if (model.standby) return passing;
    const views: View[] = [this.watching, ...ui.stack];
    const base = views.findLast(({ dialog }) => !dialog);
    const top = views.at(-1);
    const { volume, muted } = model.settings;
    const sound = ui.showing("volume")
      ? volumeBar(ui.safe, volume, muted)
      : muted && views.length === 1
        ? muteSign(ui.safe)
        : [];
    // Under a dialog, the banner and the notices would only be clutter.
    const under = base === top || base === this.watching ? [] : (base?.draw() ?? []);
    return [...under, ...(top?.draw() ?? []), ...sound, ...passing];
  }
}
