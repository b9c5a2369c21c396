import { readFileSync } from "node:fs";
import {
  SETTINGS_DOCUMENT,
  type AppEvent,
  type Command,
  type PlaybackStatus,
  type StartOptions,
} from "../../app/api.ts";
import type { Board } from "../../hal/ports/board.ts";
import { causeOf } from "../../hal/ports/system-error.ts";
import { AppHost } from "./app/app-host.ts";
import { packagePath } from "./package-path.ts";
import { startAudioJob } from "./playback/audio-job.ts";
import { Player, type DecoderJobs } from "./playback/player.ts";
import { startVideoJob } from "./playback/video-job.ts";
import type { ProgramTables } from "./reception/program-tables.ts";
import { Receiver } from "./reception/receiver.ts";
import { Screen } from "./screen/screen.ts";
import type { Picture } from "./video/picture.ts";

export interface BoxOptions extends StartOptions {
  /** What is already known of each of the tuner's multiplexes. */
  readonly tables: readonly ProgramTables[];
  /** Recordings start again at their end. */
  readonly loop: boolean;
  /** Whether the on-screen display is drawn. */
  readonly osd: boolean;
  /** Decoders get threads of their own, unless this is false or other jobs are given. */
  readonly decoders: boolean | DecoderJobs;
  /** An app to run in place of the built-in one. */
  readonly appCode?: string;
  /** Something went wrong that the box can live with. */
  warn(message: string): void;
}

/** Events that tell the app how things stand. Each is sent when it changes, and again to a restarted app. */
type StateEvent = Extract<AppEvent, { type: "channels" | "status" | "signal" | "picture" }>;

function decoderJobs(choice: boolean | DecoderJobs): DecoderJobs {
  return typeof choice === "boolean"
    ? { video: () => startVideoJob(choice), audio: () => startAudioJob(choice) }
    : choice;
}

/** The firmware: it joins reception, playback, the screen and the app, on the drivers of one board. */
export class Box {
  readonly player: Player;
  private readonly receiver: Receiver;
  private readonly screen: Screen;
  private readonly app: AppHost;
  private readonly told = new Map<StateEvent["type"], StateEvent>();
  private settings: string | undefined;
  /** Settings that are there but could not be read must not be written over. */
  private storageUsable = true;
  private saving: Promise<void> | undefined;

  constructor(
    private readonly board: Board,
    private readonly options: BoxOptions,
  ) {
    const { clock, display } = board;
    const changed = (): void => this.reportStatus();
    this.screen = new Screen(display, clock);
    this.player = new Player(
      clock,
      decoderJobs(options.decoders),
      {
        lead: display.lead,
        show: (picture, at) => this.showPicture(picture, at),
        changed,
        failed: (error) => options.warn(`a decoder failed and is started again: ${causeOf(error)}`),
      },
      board.audio,
    );
    this.receiver = new Receiver(board.tuner, clock, this.player, {
      tables: options.tables,
      loop: options.loop,
      changed,
      channelsChanged: () => this.tell({ type: "channels", channels: this.receiver.channels }),
      signalChanged: (signal) => this.tell({ type: "signal", signal }),
      failed: (error) => options.warn(causeOf(error)),
    });
    this.app = new AppHost(options.appCode ?? readFileSync(packagePath("dist/app.js"), "utf8"), clock, {
      introduction: (restarted) => [this.startEvent(restarted), ...this.told.values()],
      obey: (command) => this.obey(command),
      crashed: (error) => options.warn(`the app failed and is started again: ${causeOf(error)}`),
    });
    board.remote.onKey((key) => this.app.send({ type: "key", key }));
  }

  /** The source has ended, and all of it has been presented. */
  get finished(): boolean {
    return this.receiver.state !== "receiving" && this.player.idle;
  }

  get status(): PlaybackStatus {
    return this.receiver.state === "failed" ? { state: "no-signal" } : this.player.status;
  }

  async start(): Promise<void> {
    try {
      this.settings = await this.board.clock.hold(this.board.storage.read(SETTINGS_DOCUMENT));
    } catch (error) {
      this.storageUsable = false;
      this.options.warn(`cannot read the settings, so changes will not be kept: ${causeOf(error)}`);
    }
    this.tell({ type: "channels", channels: this.receiver.channels });
    await this.app.start();
  }

  /** Settles once the settings are safe. */
  async stop(): Promise<void> {
    this.app.send({ type: "stop" });
    this.app.stop();
    this.receiver.close();
    this.player.close();
    await this.saving;
  }

  private startEvent(restarted: boolean): AppEvent {
    const { channel, resume, aspectMode } = this.options;
    const tuned = this.receiver.channel;
    const options =
      restarted && tuned ? { channel: tuned, resume: false, aspectMode } : { channel, resume, aspectMode };
    return { type: "start", screen: this.board.display.size, settings: this.settings, ...options };
  }

  private isNews(event: StateEvent): boolean {
    return JSON.stringify(event) !== JSON.stringify(this.told.get(event.type));
  }

  private tell(event: StateEvent): void {
    if (!this.isNews(event)) return;
    this.told.set(event.type, event);
    this.app.send(event);
  }

  private reportStatus(): void {
    const { status } = this;
    if (status.state !== "playing" || !status.video || status.video.problem) {
      this.screen.showPicture(undefined, this.board.clock.now());
    }
    this.tell({ type: "status", status });
  }

  private showPicture(picture: Picture, at: number): void {
    const { width, height, sampleAspect } = picture;
    const geometry = { width, height, sampleAspect: sampleAspect.numerator / sampleAspect.denominator };
    const event = { type: "picture", geometry } as const;
    // The app normally answers at once. If it is down, the old placement would cut the wrong part of a new size.
    if (this.isNews(event)) this.screen.place(undefined);
    this.tell(event);
    this.screen.showPicture(picture, at);
  }

  private obey(command: Exclude<Command, { type: "wake" }>): void {
    switch (command.type) {
      case "tune":
        return this.receiver.tune(command.channel);
      case "volume":
        this.player.sound.volume = command.gain;
        return;
      case "place":
        return this.screen.place(command.placement);
      case "draw":
        return this.screen.draw(this.options.osd ? command.shapes : []);
      case "store":
        return this.store(command.settings);
    }
  }

  private store(settings: string): void {
    this.settings = settings;
    if (!this.storageUsable) return;
    this.saving = this.board.clock
      .hold(this.board.storage.write(SETTINGS_DOCUMENT, settings))
      .catch((error: unknown) => this.options.warn(`cannot save the settings: ${causeOf(error)}`));
  }
}
