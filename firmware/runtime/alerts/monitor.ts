import type { Alert, AlertContent } from "../../../app/api.ts";
import type { SeismicMessage } from "../../signalling/arib/seismic-warning.ts";
import type { CableAlert } from "../../signalling/atsc/cable-alert.ts";
import { easMessage, emergencyBroadcasts } from "./contents.ts";
import { EarthquakeReport } from "./earthquake-report.ts";
import type { EmergencySignal, Observation } from "./observation.ts";

/** An alert outlasts its signal by this many seconds, so that a fade or a change of channel does not end it. */
export const LINGER = 60;
/** For an SCTE 18 message that gives no end. */
const OPEN_ENDED = 3600;
/** Emergency action termination. */
const ALL_CLEAR = "EAT";

interface Held {
  readonly alert: Alert;
  readonly place: string;
  expires: number;
}

/** The update flag may move with no news, and does so before the page that has it. */
const gistOf = (alert: Alert): string =>
  JSON.stringify({ ...alert, at: 0, state: alert.state === "cancel", updateFlag: 0 });

/** Turns what the multiplexes keep saying into the changes that a person should hear of. The caller supplies the time. */
export class AlertMonitor {
  private readonly held = new Map<string, Held>();
  private readonly broadcasters = new Map<string, number>();
  /** The emergency signals in each table of each place. */
  private readonly signals = new Map<string, ReadonlyMap<string, readonly EmergencySignal[]>>();
  private report: EarthquakeReport | undefined;
  private lastId = 0;

  constructor(private readonly changed: (alert: Alert, place: string) => void) {}

  get nextExpiry(): number {
    return Math.min(...Array.from(this.held.values(), ({ expires }) => expires));
  }

  /** `place` names the multiplex. */
  observe(observation: Observation, place: string, now: number): void {
    this.expire(now);
    switch (observation.kind) {
      case "earthquake":
        return this.observeEarthquake(observation.message, place, now, now - observation.age);
      case "alarm":
        if (!observation.on) return this.endFrom(place, "alarm", now);
        return this.hold("alarm", { kind: "alarm", test: false, areas: [] }, place, now, now + LINGER);
      case "emergency":
        return this.observeEmergency(observation, place, now);
      case "eas":
        return this.observeEas(observation.message, place, now);
      case "audio": {
        const { serviceId, present } = observation;
        const content = { kind: "audio", test: false, serviceId, areas: [] } as const;
        return present ? this.hold(`audio ${serviceId}`, content, place, now) : this.end(`audio ${serviceId}`, now);
      }
    }
  }

  /** The transport stream of a place is no longer being read. */
  leave(place: string, now: number): void {
    for (const [key, held] of this.held) {
      if (held.place === place && held.alert.kind === "audio") this.end(key, now);
      else if (held.place === place && held.alert.kind === "emergency")
        held.expires = Math.min(held.expires, now + LINGER);
    }
  }

  expire(now: number): void {
    for (const [key, { alert, place, expires }] of this.held) {
      if (expires > now) continue;
      if (alert.kind === "emergency") this.signals.delete(place);
      this.end(key, expires);
    }
  }

  private observeEarthquake(message: SeismicMessage, place: string, now: number, sentAt: number): void {
    if (!message.inForce) {
      this.broadcasters.set(place, message.broadcasterId);
      return this.endFrom(place, "earthquake", now);
    }
    const held = this.held.get("earthquake");
    // One broadcaster's test must not end another's warning.
    if (held && message.test && !held.alert.test && held.place !== place) return;
    if (held?.alert.test !== message.test || this.report?.isSucceededBy(message)) this.end("earthquake", now);
    const report =
      (this.held.has("earthquake") && this.report) || new EarthquakeReport(message, this.broadcasters.get(place));
    this.report = report;
    report.add(message, sentAt);
    this.hold("earthquake", report.content, place, now, now + LINGER, report.cancelled);
  }

  private observeEmergency(
    { tables, japanese }: Extract<Observation, { kind: "emergency" }>,
    place: string,
    now: number,
  ): void {
    // After a new tuning the tables come one by one, and those still to come may hold a signal.
    const merged = new Map([...(this.signals.get(place) ?? []), ...tables]);
    this.signals.set(place, merged);
    const keyOf = ({ serviceId }: { serviceId: number }): string => `emergency ${place} ${serviceId}`;
    const broadcasts = emergencyBroadcasts([...merged.values()].flat(), japanese);
    for (const [key, held] of this.held) {
      if (held.place === place && held.alert.kind === "emergency" && !broadcasts.map(keyOf).includes(key))
        this.end(key, now);
    }
    const seen = [...tables.values()].flat();
    for (const broadcast of broadcasts) {
      if (seen.some(({ serviceId }) => serviceId === broadcast.serviceId))
        this.hold(keyOf(broadcast), broadcast, place, now);
    }
  }

  private observeEas(message: CableAlert, place: string, now: number): void {
    const content = easMessage(message);
    const before = this.held.get("eas")?.alert;
    // A new message takes the place of the last, but a test does not take that of a warning.
    if (before && content.test && !before.test) return;
    if (content.code === ALL_CLEAR || (before?.kind === "eas" && before.eventId !== content.eventId))
      this.end("eas", now);
    if (content.code === ALL_CLEAR) return;
    this.hold("eas", content, place, now, now + (message.timeRemaining || (content.duration ?? OPEN_ENDED)));
  }

  private hold(
    key: string,
    content: AlertContent,
    place: string,
    now: number,
    expires = Infinity,
    cancelled = false,
  ): void {
    const before = this.held.get(key)?.alert;
    const alert = stamped(
      content,
      before?.id ?? ++this.lastId,
      cancelled ? "cancel" : before ? "update" : "start",
      now,
    );
    const isNews = !before || gistOf(alert) !== gistOf(before);
    this.held.set(key, { alert: isNews ? alert : before, place, expires });
    if (isNews) this.changed(alert, place);
  }

  /** Only the multiplex on which an alert was last heard can say that it is over: another may never have carried it. */
  private endFrom(place: string, key: string, now: number): void {
    if (this.held.get(key)?.place === place) this.end(key, now);
  }

  private end(key: string, now: number): void {
    const held = this.held.get(key);
    this.held.delete(key);
    if (held) this.changed(stamped(held.alert, held.alert.id, "end", now), held.place);
  }
}

/** With `at`, `kind` and `state` first, for those who read the JSON. */
function stamped(content: AlertContent, id: number, state: Alert["state"], now: number): Alert {
  const stamp = { at: Math.round(now * 1000) / 1000, state };
  return Object.assign({ at: 0, kind: content.kind, state }, content, stamp, { id });
}
