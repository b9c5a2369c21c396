import { readFileSync } from "node:fs";
import type {
  Alert,
  ChannelRef,
  Command,
  PlaybackStatus,
  RecordingJob,
  StartEvent,
  StartOptions,
  TunerCommand,
} from "../../app/api.ts";
import { lastViewing } from "../../app/api/last-viewing.ts";
import type { Board } from "../../hal/ports/board.ts";
import { causeOf } from "../../hal/ports/system-error.ts";
import type { Region } from "../signalling/region.ts";
import { AlertWatch } from "./alerts/alert-watch.ts";
import { Annunciator } from "./alerts/annunciator.ts";
import { ChimingOutput } from "./alerts/chime.ts";
import { answersFrom } from "./app/answers.ts";
import { AppDocuments } from "./app/app-documents.ts";
import { AppHost } from "./app/app-host.ts";
import { Briefing } from "./app/briefing.ts";
import { Guide } from "./guide/guide.ts";
import { packagePath } from "./package-path.ts";
import { decoderJobs } from "./playback/decoder-jobs.ts";
import { Player, type DecoderJobs } from "./playback/player.ts";
import { mainStreams } from "./reception/main-streams.ts";
import { MultiplexList } from "./reception/multiplex-list.ts";
import type { ProgramTables } from "./reception/program-tables.ts";
import { Receiver } from "./reception/receiver.ts";
import { CLAIMS, Tunings } from "./reception/tunings.ts";
import { Deck } from "./recording/deck.ts";
import { Library } from "./recording/library.ts";
import { ServiceTap, type ServiceSink } from "./recording/service-tap.ts";
import { colourMatrixOf } from "./screen/colour-matrix.ts";
import { Framing } from "./screen/framing.ts";
import { Screen } from "./screen/screen.ts";
import { Documents } from "./storage/documents.ts";
import type { Picture, Showing } from "./video/picture.ts";

export interface BoxOptions extends StartOptions {
  /** What is already known of each of the tuner's sources. */
  readonly tables: readonly (ProgramTables | undefined)[];
  /** What the user has said of the broadcast, which comes before the viewer's settings. */
  readonly region?: Partial<Region>;
  /** Recordings start again at their end. */
  readonly loop: boolean;
  /** Whether the on-screen display is drawn. */
  readonly osd: boolean;
  /** Decoders get threads of their own, unless this is false or other jobs are given. */
  readonly decoders: boolean | DecoderJobs;
  /** An app to run in place of the built-in one. */
  readonly appCode?: string;
  /** If it is given, alerts are as late as the picture, and this many seconds more. Otherwise nothing holds them back. */
  readonly alertLag?: number;
  /** Is told of each change to an alert, after the viewer. */
  alerted?(alert: Alert): void;
  /** The app has failed, and is being started again. */
  appFailed?(): void;
  /** Something went wrong that the box can live with. */
  warn(message: string): void;
}

/** The firmware: it joins reception, playback, the guide, the screen and the app, on the drivers of one board. */
export class Box {
  readonly player: Player;
  readonly app: AppHost;
  readonly alerts: AlertWatch;
  readonly multiplexes: MultiplexList;
  readonly guide: Guide;
  private readonly annunciator: Annunciator;
  private readonly speakers: ChimingOutput;
  private readonly tunings: Tunings;
  private readonly library: Library | undefined;
  private deck: Deck | undefined;
  private readonly receiver: Receiver;
  private readonly screen: Screen;
  private readonly framing = new Framing();
  private readonly documents: Documents;
  private readonly appDocuments: AppDocuments;
  private readonly briefing = new Briefing((event) => this.app.send(event));
  private jobs: readonly RecordingJob[] = [];
  /** Some app has said what the tuner should do. */
  private directed = false;
  private framed: Picture | undefined;
  private blank = false;
  private standby = false;

  constructor(
    private readonly board: Board,
    private readonly options: BoxOptions,
  ) {
    const { clock, display } = board;
    const { decoders } = options;
    const access = board.decoders && { port: board.decoders, warn: (text: string) => options.warn(text) };
    const changed = (): void => this.reportStatus();
    this.screen = new Screen(display, clock, board.power);
    this.speakers = new ChimingOutput(board.audio, clock);
    this.annunciator = new Annunciator(this.screen, display.size, this.speakers, options.osd);
    this.player = new Player(
      clock,
      typeof decoders === "boolean" ? decoderJobs(decoders, access) : decoders,
      {
        lead: display.lead,
        show: (showing, at) => this.showPicture(showing, at),
        caption: (page) => this.screen.showCaptions(page),
        changed,
        failed: (error) => options.warn(`a decoder failed and is started again: ${causeOf(error)}`),
      },
      this.speakers,
    );
    const lag = options.alertLag === undefined ? 0 : options.alertLag + this.player.delay;
    this.alerts = new AlertWatch(clock, lag, (alert) => this.announce(alert));
    this.documents = new Documents(board.storage, clock, (document, problem, message) => {
      options.warn(message);
      this.briefing.mention({ type: "storage", document, problem });
    });
    this.appDocuments = new AppDocuments(this.documents);
    this.guide = new Guide(this.documents, clock, { changed: () => this.app.send({ type: "guide" }) });
    this.multiplexes = new MultiplexList(board.tuner, options.region ?? {}, (place, { information }) =>
      this.guide.follow(place, information),
    );
    this.tunings = new Tunings(this.multiplexes, clock, options.loop, board.conditionalAccess);
    this.library =
      board.recordings &&
      new Library(board.recordings, this.tunings, clock, {
        changed: () => this.reportRecordings(),
        stopped: ({ key }, problem) => this.app.send({ type: "recording-stopped", key, problem }),
        warn: (message) => options.warn(message),
      });
    this.receiver = new Receiver(this.multiplexes, this.tunings, clock, this.player, this.alerts, {
      changed,
      channelsChanged: () => this.reportChannels(),
      signalChanged: (signal) => this.briefing.tell({ type: "signal", signal }),
      hearingChanged: (hearing) => {
        if (hearing === "carriers" && options.osd) this.annunciator.prepare();
        this.briefing.tell({ type: "hearing", hearing });
      },
      timeRead: (utc) => this.guide.setTime(utc),
      timeChanged: (time) => this.briefing.tell({ type: "time", time }),
      probed: (result, done) => this.app.send({ type: "probe", result, done }),
      failed: (error) => options.warn(causeOf(error)),
    });
    this.app = new AppHost(options.appCode ?? readFileSync(packagePath("dist/app.js"), "utf8"), clock, {
      answers: answersFrom(this.guide, this.multiplexes, this.screen.typesetter),
      introduction: (restarted) => this.briefing.introduction(this.startEvent(restarted)),
      obey: (command) => this.obey(command),
      crashed: (error) => {
        options.appFailed?.();
        this.annunciator.appFailed();
        if (!this.directed) this.playWithoutApp();
        this.receiver.keepWatch(options.channel?.multiplex ?? 0);
        options.warn(`the app failed and is started again: ${causeOf(error)}`);
      },
    });
    board.remote.onKey((key) => this.annunciator.press(key) || this.app.send({ type: "key", key }));
  }

  /** The source has ended, and all of it has been presented. */
  get finished(): boolean {
    return this.receiver.state !== "receiving" && this.player.idle && this.alerts.idle;
  }

  get status(): PlaybackStatus {
    const { receiver, player } = this;
    if (this.deck) return this.deck.status;
    if (receiver.busy) return { state: "tuner-busy" };
    if (receiver.state === "failed" || receiver.faint) return { state: "no-signal" };
    const { status } = player;
    return status.state === "off-air" && !receiver.settled ? { state: "tuning" } : status;
  }

  async start(): Promise<void> {
    await this.appDocuments.load();
    await this.guide.load();
    await this.library?.load();
    this.reportRecordings();
    this.options.tables.forEach((tables, multiplex) => tables && this.multiplexes.keep(multiplex, tables));
    this.reportChannels();
    await this.app.start();
    this.board.updates?.onNotice((notice) => this.app.send({ type: "update", notice }));
  }

  /** One service as a partial stream, for a client. Throws `TunerBusyError`, or another `SourceError`. */
  openService(channel: ChannelRef, sink: ServiceSink): { close(): void } {
    const tap = new ServiceTap(this.tunings, this.board.clock, channel, CLAIMS.client, sink);
    tap.open();
    return tap;
  }

  /** Settles once all that is stored is safe. */
  async stop(): Promise<void> {
    this.app.send({ type: "stop" });
    this.app.stop();
    this.deck?.close();
    this.receiver.close();
    this.alerts.close();
    this.speakers.close();
    this.player.close();
    this.screen.stopRetrying();
    this.guide.save();
    this.guide.close();
    await Promise.all([this.library?.close(), this.documents.flush()]);
  }

  private startEvent(restarted: boolean): StartEvent {
    const { board, standby, jobs } = this;
    const { channel, resume, aspectMode, language, setUp } = this.options;
    const tuned = restarted ? this.receiver.channel : undefined;
    return {
      type: "start",
      screen: board.display.size,
      sources: this.multiplexes.addresses,
      systems: board.tuner.band?.systems ?? [],
      canRecord: this.library !== undefined,
      documents: this.appDocuments.texts,
      channel: tuned ?? channel,
      resume: restarted ? !tuned : resume,
      setUp: restarted ? undefined : setUp,
      ...{ aspectMode, language, standby, jobs },
    };
  }

  /** An app that fails as it starts would leave the screen black. */
  private playWithoutApp(): void {
    const { resume, channel: given } = this.options;
    const last = lastViewing(this.appDocuments.texts.settings);
    const channel = (resume ? last?.channel : undefined) ?? given;
    if (!last || !channel) return;
    this.player.sound.volume = last.gain;
    this.receiver.tune(channel);
  }

  private announce(alert: Alert): void {
    const alerts = this.alerts.inForce;
    this.annunciator.announce(alerts, () => this.briefing.tell({ type: "alerts", alerts }));
    this.options.alerted?.(alert);
  }

  private reportChannels(): void {
    this.briefing.tell({ type: "channels", channels: this.multiplexes.channels });
  }

  private reportRecordings(): void {
    if (this.library) this.briefing.tell({ type: "recordings", recordings: this.library.recordings });
  }

  private reportStatus(): void {
    const { status } = this;
    if (status.state !== "playing" || !status.video || status.video.problem) this.screen.blank();
    this.briefing.tell({ type: "status", status });
    this.briefing.tell({ type: "sound", offer: this.player.soundOffer });
    this.briefing.tell({ type: "captions", tracks: this.player.captions.tracks });
  }

  private showPicture(showing: Showing, at: number): void {
    const { channel } = this.receiver;
    const tables = this.deck?.tables ?? (channel && this.multiplexes.tablesOf(channel.multiplex));
    const matrix = colourMatrixOf(showing.picture, tables?.information.region.standard);
    if (!this.blank) this.screen.stage(showing, matrix, at);
    if (showing.picture !== this.framed) {
      this.framed = showing.picture;
      const { video } = mainStreams(channel ? tables?.service(channel.serviceId) : tables?.services[0]);
      const geometry = this.framing.follow(showing.picture, video?.descriptors ?? []);
      const event = { type: "picture", geometry } as const;
      // The app normally answers at once. If it is down, the old placement would cut the wrong part of a new size.
      if (this.briefing.isNews(event)) this.screen.place(undefined);
      this.briefing.tell(event);
    }
    if (!this.blank) this.screen.present();
  }

  private playRecording(command: Extract<TunerCommand, { type: "play" }>): void {
    const { recording } = command;
    if (this.deck?.recording !== recording) {
      this.deck?.close();
      const tape = this.library?.tape(recording);
      this.deck = new Deck(recording, tape, this.multiplexes.blankTables(), this.player, this.board.clock, () => {
        this.reportStatus();
        this.briefing.tell({ type: "playhead", playhead: this.deck?.playhead });
      });
    }
    this.receiver.listen(command.multiplex);
    this.deck.obey(command);
  }

  private directTuner(command: TunerCommand): void {
    this.directed = true;
    if (command.type === "play") return this.playRecording(command);
    if (this.deck) {
      this.deck.close();
      this.deck = undefined;
      this.briefing.tell({ type: "playhead" });
    }
    if (command.type === "tune") return this.receiver.tune(command.channel);
    if (command.type === "probe") return this.receiver.probe(command.multiplex);
    // The tuner comes to rest at the end of a round for the guide.
    if (this.standby && (command.doze ?? command.multiplex === undefined)) this.guide.save();
    this.receiver.listen(command.multiplex, command.doze);
  }

  private obey(command: Exclude<Command, { type: "wake" }>): void {
    switch (command.type) {
      case "tune":
      case "play":
      case "probe":
      case "listen":
        return this.directTuner(command);
      case "record":
        this.jobs = command.jobs;
        return this.library?.follow(command.jobs);
      case "erase":
        return this.library?.remove(command.recording);
      case "volume":
        this.player.sound.volume = command.gain;
        return;
      case "sound":
        return this.player.chooseSound(command.choice);
      case "captions":
        return this.player.captions.select(command.track);
      case "alerts-taken":
        return this.annunciator.takeOver();
      case "chime":
        return this.annunciator.chime(command.alert, command.cause);
      case "blank":
        this.blank = command.on;
        return command.on ? this.screen.blank() : undefined;
      case "standby":
        this.standby = command.on;
        return this.screen.setStandby(command.on);
      case "region":
        this.multiplexes.prefer(command);
        return this.reportChannels();
      case "place":
        return this.screen.place(command.placement);
      case "draw":
        return this.annunciator.draw(command.shapes, command.width);
      case "store":
        return this.appDocuments.store(command.document, command.text);
    }
  }
}
