// All that the app and the firmware know of each other. Events go in and commands come out, both as JSON, and the app
// may ask questions. Times are seconds on the box's clock.
import type { BoxAlert, Hearing } from "./api/alerts.ts";
import type { CaptionTrackInfo } from "./api/captions.ts";
import type { ChannelInfo, ChannelRef, DeliverySystem, MultiplexRef, ProbeResult } from "./api/channels.ts";
import type { DocumentName, StorageProblem } from "./api/documents.ts";
import type { PictureGeometry, Placement } from "./api/picture.ts";
import type { PlaybackWish, Playhead, RecordingInfo, RecordingJob, RecordingProblem } from "./api/recordings.ts";
import type { Shape, Size } from "./api/shapes.ts";
import type { SoundChoice, SoundOffer } from "./api/sound.ts";
import type { PlaybackStatus, SignalStatus, UpdateNotice } from "./api/status.ts";

export type * from "./api/alerts.ts";
export * from "./api/areas.ts";
export type * from "./api/captions.ts";
export * from "./api/channels.ts";
export * from "./api/decoders.ts";
export * from "./api/documents.ts";
export type * from "./api/guide.ts";
export type * from "./api/picture.ts";
export * from "./api/questions.ts";
export type * from "./api/recordings.ts";
export * from "./api/shapes.ts";
export * from "./api/sound.ts";
export type * from "./api/status.ts";

/** The global function that the app defines. It takes a `Message` and returns a `Command[]`, both as JSON text. */
export const ENTRY_POINT = "handleMessage";

export interface Message {
  readonly event: AppEvent;
  readonly now: number;
}

export type Digit = "0" | "1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9";

// prettier-ignore
export type Key =
  | "power" | "up" | "down" | "left" | "right" | "ok" | "back" | "menu" | "guide" | "info" | Digit
  | "channel-up" | "channel-down" | "volume-up" | "volume-down" | "mute" | "audio" | "subtitle" | "aspect"
  | "record" | "play" | "pause" | "stop" | "rewind" | "forward" | "red" | "green" | "yellow" | "blue";

export const ASPECT_MODES = ["auto", "letterbox", "pan-scan", "stretch"] as const;
export type AspectMode = (typeof ASPECT_MODES)[number];

export const LANGUAGES = ["en", "ja", "es", "pt"] as const;
export type Language = (typeof LANGUAGES)[number];

export interface StartOptions {
  /** The channel to start on. */
  readonly channel?: ChannelRef;
  /** The channel last watched comes before `channel`, if it is still there. */
  readonly resume: boolean;
  /** These two take the place of the viewer's settings, until the viewer changes them. */
  readonly aspectMode?: AspectMode;
  readonly language?: Language;
  /** When to start with the set-up. By default never. */
  readonly setUp?: "first-run" | "always";
}

export interface StartEvent extends StartOptions {
  readonly type: "start";
  readonly screen: Size;
  /** The lasting name of each of the tuner's sources. */
  readonly sources: readonly string[];
  /** What the tuner receives by frequency. */
  readonly systems: readonly DeliverySystem[];
  /** The board has somewhere to record. */
  readonly canRecord?: boolean;
  readonly documents: Readonly<Partial<Record<DocumentName, string>>>;
  /** For an app that is started again: the box is in standby. */
  readonly standby?: boolean;
  /** Likewise: the jobs that it last listed. */
  readonly jobs?: readonly RecordingJob[];
}

/** What the broadcast says of the time and the place. */
export interface BroadcastTime {
  /** Seconds since 1970, at the moment `at` of the box's clock. */
  readonly utc: number;
  readonly at: number;
  /** ISO 3166 alpha-2. */
  readonly country?: string;
  /** In seconds east of UTC, before and after the next change. */
  readonly localOffset?: { readonly offset: number; readonly changeAt?: number; readonly nextOffset: number };
}

/** How things stand. Each is sent when it changes, and again to an app that is started again. */
export type StateEvent =
  /** The services of every multiplex that has been received. */
  | { readonly type: "channels"; readonly channels: readonly ChannelInfo[] }
  | { readonly type: "status"; readonly status: PlaybackStatus }
  /** Without `signal`, the channel does not come off the air. */
  | { readonly type: "signal"; readonly signal?: SignalStatus }
  | { readonly type: "picture"; readonly geometry: PictureGeometry }
  | { readonly type: "sound"; readonly offer: SoundOffer }
  | { readonly type: "captions"; readonly tracks: readonly CaptionTrackInfo[] }
  | { readonly type: "time"; readonly time: BroadcastTime }
  | { readonly type: "recordings"; readonly recordings: readonly RecordingInfo[] }
  | { readonly type: "playhead"; readonly playhead?: Playhead }
  /** Those in force. The app answers with `alerts-taken`, or else the firmware shows them by itself. */
  | { readonly type: "alerts"; readonly alerts: readonly BoxAlert[] }
  | { readonly type: "hearing"; readonly hearing: Hearing };

/** `start` comes first. */
export type AppEvent =
  | StartEvent
  | StateEvent
  | { readonly type: "key"; readonly key: Key }
  /** What the latest `probe` command has met so far. */
  | { readonly type: "probe"; readonly result: ProbeResult; readonly done: boolean }
  /** The guide has news. */
  | { readonly type: "guide" }
  | { readonly type: "storage"; readonly document: string; readonly problem: StorageProblem }
  /** A job has ended before its time. What it wrote is kept. */
  | { readonly type: "recording-stopped"; readonly key: string; readonly problem: RecordingProblem }
  | { readonly type: "update"; readonly notice: UpdateNotice }
  | { readonly type: "wake" }
  /** The box is being switched off. */
  | { readonly type: "stop" };

/** There is one tuner, so each of these ends the one before. */
export type TunerCommand =
  | { readonly type: "tune"; readonly channel: ChannelRef }
  /** Plays a recording, and meanwhile listens to `multiplex`. */
  | ({ readonly type: "play"; readonly multiplex?: MultiplexRef } & PlaybackWish)
  /** Finds out what a multiplex carries, as fast as it can. */
  | { readonly type: "probe"; readonly multiplex: MultiplexRef }
  /**
   * Receives a multiplex for its guide and its warnings, and plays nothing. Without one, the tuner rests. With `doze`, a
   * tuner that has control carriers decodes only those, until they raise the alarm.
   */
  | { readonly type: "listen"; readonly multiplex?: MultiplexRef; readonly doze?: boolean };

export type Command =
  | TunerCommand
  /** All that is to be recorded now. A job takes the tuner from anything else. */
  | { readonly type: "record"; readonly jobs: readonly RecordingJob[] }
  | { readonly type: "erase"; readonly recording: string }
  /** Linear, from 0 to 1. */
  | { readonly type: "volume"; readonly gain: number }
  | { readonly type: "sound"; readonly choice: SoundChoice }
  /** Without a track, there are none. They lie under the on-screen display. */
  | { readonly type: "captions"; readonly track?: string }
  | { readonly type: "alerts-taken" }
  /** Sounds even when muted, once for each cause of each alert. An alert's start is the cause "". */
  | { readonly type: "chime"; readonly alert: number; readonly cause: string }
  /** Keeps the picture off the screen. */
  | { readonly type: "blank"; readonly on: boolean }
  | { readonly type: "standby"; readonly on: boolean }
  /** The viewer's word on how text and times are to be read. */
  | { readonly type: "region"; readonly country?: string; readonly charset?: string }
  | { readonly type: "place"; readonly placement: Placement }
  /** Replaces the whole on-screen display, which is `width` units wide. Later shapes lie on top. */
  | { readonly type: "draw"; readonly shapes: readonly Shape[]; readonly width: number }
  /** Comes back in the next `start`. */
  | { readonly type: "store"; readonly document: DocumentName; readonly text: string }
  /** Replaces any earlier request. */
  | { readonly type: "wake"; readonly at: number };
