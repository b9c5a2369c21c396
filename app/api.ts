// All that the app and the firmware know of each other. Events go in and commands come out, both as JSON.
// Times are seconds on the box's clock.

/** The global function that the app defines. It takes a `Message` and returns a `Command[]`, both as JSON text. */
export const ENTRY_POINT = "handleMessage";
/** The name under which the settings are stored. */
export const SETTINGS_DOCUMENT = "settings";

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

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Rect extends Size {
  readonly x: number;
  readonly y: number;
}

export interface ChannelRef {
  /** Which of the tuner's multiplexes. */
  readonly multiplex: number;
  readonly serviceId: number;
}

export interface ChannelInfo extends ChannelRef {
  readonly name?: string;
  /** What a viewer types ("6", "13.1", "011"), if the broadcast says. */
  readonly number?: string;
}

export interface StartOptions {
  /** The channel to start on. */
  readonly channel?: ChannelRef;
  /** The channel last watched comes before `channel`, if it is still there. */
  readonly resume: boolean;
  readonly aspectMode: AspectMode;
}

interface StreamStatus {
  readonly codec: string;
  /** Why it cannot be decoded. */
  readonly problem?: string;
}

/** A stream that the service lacks is absent. Its details are absent until it has been decoded. */
export interface PlaybackStatus {
  readonly state: "playing" | "scrambled" | "off-air" | "no-signal";
  readonly video?: StreamStatus & { readonly lines?: number; readonly interlaced?: boolean };
  readonly audio?: StreamStatus & {
    readonly channels?: number;
    readonly lowFrequency?: boolean;
    readonly dualMono?: boolean;
  };
}

/** The last moments of a radio signal. A figure is absent where nothing has been measured. */
export interface SignalStatus {
  readonly locked: boolean;
  /** The modulation error ratio, in dB. */
  readonly mer?: number;
  readonly berBeforeViterbi?: number;
  readonly berAfterViterbi?: number;
  readonly uncorrectable: number;
  /** In Hz. */
  readonly frequencyOffset: number;
  /** Each constellation is recent points, as I and Q in turn, with a mean power of 1. */
  readonly layers: readonly {
    readonly name: string;
    readonly modulation: string;
    readonly constellation: readonly number[];
  }[];
  /** The power at evenly spaced delays, both counted from the strongest path. */
  readonly impulseResponse?: {
    readonly startUs: number;
    readonly stepUs: number;
    readonly levelsDb: readonly number[];
  };
}

export interface PictureGeometry extends Size {
  /** The width of a sample over its height. */
  readonly sampleAspect: number;
}

/** `start` comes first. `channels`, `status`, `signal` and `picture` come after it, and again whenever they change. */
export type AppEvent =
  | ({ readonly type: "start"; readonly screen: Size; readonly settings?: string } & StartOptions)
  | { readonly type: "channels"; readonly channels: readonly ChannelInfo[] }
  | { readonly type: "status"; readonly status: PlaybackStatus }
  /** Without `signal`, the channel does not come off the air. */
  | { readonly type: "signal"; readonly signal?: SignalStatus }
  | { readonly type: "picture"; readonly geometry: PictureGeometry }
  | { readonly type: "key"; readonly key: Key }
  | { readonly type: "wake" }
  /** The box is being switched off. */
  | { readonly type: "stop" };

/** Which samples of the picture go to which pixels of the screen. */
export interface Placement {
  readonly from: Rect;
  readonly to: Rect;
}

export type Command =
  | { readonly type: "tune"; readonly channel: ChannelRef }
  /** Linear, from 0 to 1. */
  | { readonly type: "volume"; readonly gain: number }
  | { readonly type: "place"; readonly placement: Placement }
  /** Replaces the whole on-screen display. Later shapes lie on top. */
  | { readonly type: "draw"; readonly shapes: readonly Shape[] }
  /** Comes back in the next `start`. */
  | { readonly type: "store"; readonly settings: string }
  /** Replaces any earlier request. */
  | { readonly type: "wake"; readonly at: number };

/** Shapes are laid out on a screen this many units high, and as wide as the screen's shape makes it. */
export const OSD_HEIGHT = 720;
/** The side of the square in which icons are drawn. */
export const ICON_SIZE = 24;

/** A CSS colour, or a vertical gradient between two. */
export type Paint = string | { readonly top: string; readonly bottom: string };

export interface Box extends Rect {
  readonly kind: "box";
  readonly fill: Paint;
  readonly radius?: number;
}

/** One line, centred vertically in its rectangle, and cut with an ellipsis if it is too wide. */
export interface Text extends Rect {
  readonly kind: "text";
  readonly text: string;
  readonly size: number;
  readonly colour: string;
  readonly weight?: "regular" | "bold";
  readonly align?: "left" | "centre" | "right";
}

/** An SVG path, drawn as a line. */
export interface Icon {
  readonly kind: "icon";
  readonly path: string;
  readonly x: number;
  readonly y: number;
  readonly size: number;
  readonly colour: string;
}

export type Shape = Box | Text | Icon;
