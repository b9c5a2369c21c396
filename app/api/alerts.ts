// Warnings, as the app, `rooftop alerts` and a webhook all get them.
import type { MultiplexRef } from "./channels.ts";

export interface Epicentre {
  /** Degrees north and east, and kilometres down. */
  readonly latitude: number;
  readonly longitude: number;
  readonly depth: number;
}

export interface Earthquake {
  readonly warningId: number;
  readonly cancelled: boolean;
  readonly epicentre?: Epicentre;
  /** When it struck, on the clock of the alert's `at`, to about a second. */
  readonly origin?: number;
}

interface Common {
  readonly test: boolean;
  /** In English. */
  readonly areas: readonly string[];
}

/** The seismic motion warning of ISDB-T. */
export interface EarthquakeWarning extends Common {
  readonly kind: "earthquake";
  /** Places in `AREAS`. */
  readonly areaCodes: readonly number[];
  /** The broadcaster says that some of the areas lie within its reach. */
  readonly local: boolean;
  /** That of the earthquake of which there was last news. */
  readonly epicentre?: Epicentre;
  /** Up to two. */
  readonly earthquakes: readonly Earthquake[];
  readonly updateFlag: number;
  /** It is sent only between warnings. */
  readonly broadcasterId?: number;
}

/** ARIB's emergency information descriptor. */
export interface EmergencyBroadcast extends Common {
  readonly kind: "emergency";
  readonly serviceId: number;
  /** In Japan, 1 is a major earthquake or an evacuation order, and 2 a tsunami. */
  readonly signalClass: number;
  readonly areaCodes: readonly number[];
}

/** The TMCC's flag, which says only that something is afoot. */
export interface Alarm extends Common {
  readonly kind: "alarm";
}

/** SCTE 18, for the Emergency Alert System of the United States. */
export interface EasMessage extends Common {
  readonly kind: "eas";
  readonly eventId: number;
  readonly originator: string;
  readonly code: string;
  /** From 0, a test, to 15. */
  readonly priority: number;
  readonly title: string;
  readonly text: string;
  /** The text in each language that it came in, by ISO 639-2 code. */
  readonly texts: Readonly<Record<string, string>>;
  /** How long the event lasts, in seconds. Absent if that is open. */
  readonly duration?: number;
  readonly locations: readonly { readonly state: number; readonly subdivision: number; readonly county: number }[];
  /** The channel that tells more, and those that carry the alert themselves, as "major.minor". */
  readonly detailsChannel?: string;
  readonly exceptChannels: readonly string[];
}

/** An AC-3 emergency service, which is heard in place of the main sound. */
export interface EmergencyAudio extends Common {
  readonly kind: "audio";
  readonly serviceId: number;
}

export type AlertContent = EarthquakeWarning | EmergencyBroadcast | Alarm | EasMessage | EmergencyAudio;

/** One change to an alert, with all that is known of it. */
export type Alert = AlertContent & {
  /** The same from its start to its end. */
  readonly id: number;
  /** When the change was known, in seconds. */
  readonly at: number;
  readonly state: "start" | "update" | "cancel" | "end";
};

export type BoxAlert = Alert & {
  /** Where it was last heard. */
  readonly multiplex: MultiplexRef;
  /** When it started. */
  readonly since: number;
  /** A test that the viewer has just asked the test station for. */
  readonly drill: boolean;
};

/** Which warnings can be heard: all, through ISDB-T's control carriers, or only those in the transport stream. */
export type Hearing = "carriers" | "stream";
