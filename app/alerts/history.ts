import { DOCUMENTS, type BoxAlert, type Epicentre } from "../api.ts";
import { choiceOf, fieldsOf, itemsOf, numberOf, parseFields, textOf } from "../fields.ts";
import type { Host } from "../host.ts";
import { Stored } from "../stored.ts";

/** Tests are counted apart, so that a year of weekly ones does not push a real warning out. */
const KEPT = { real: 100, tests: 20 };
const KINDS = ["earthquake", "emergency", "alarm", "eas", "audio"] as const;
const LONGEST_TEXT = 2000;

/** The last that was known of an alert. */
export interface PastAlert {
  /** Tells an alert that is still in force from a new one, after a restart of the app. */
  readonly key: string;
  /** When it started, in seconds since 1970, if the box knew the time. */
  readonly time?: number;
  readonly kind: BoxAlert["kind"];
  readonly test: boolean;
  readonly cancelled: boolean;
  readonly areas: readonly string[];
  readonly epicentre?: Epicentre;
  readonly title?: string;
  readonly text?: string;
}

function epicentreOf(value: unknown): Epicentre | undefined {
  const { latitude, longitude, depth } = fieldsOf(value);
  const whole = typeof latitude === "number" && typeof longitude === "number" && typeof depth === "number";
  return whole ? { latitude, longitude, depth } : undefined;
}

function pastAlertOf(value: unknown): PastAlert[] {
  const fields = fieldsOf(value);
  const kind = choiceOf(KINDS, fields.kind);
  if (!kind) return [];
  const alert = {
    key: textOf(fields.key) ?? "",
    time: numberOf(fields.time),
    kind,
    test: fields.test === true,
    cancelled: fields.cancelled === true,
    areas: itemsOf(fields.areas).filter((area) => typeof area === "string"),
    epicentre: epicentreOf(fields.epicentre),
    title: textOf(fields.title),
    text: textOf(fields.text)?.slice(0, LONGEST_TEXT),
  };
  return [alert];
}

function saveHistory(alerts: readonly PastAlert[]): string {
  return `{"version":${DOCUMENTS.alerts.version},"alerts":[${alerts.map((alert) => `\n${JSON.stringify(alert)}`).join()}\n]}\n`;
}

/** Every alert that has come, shown or not, the latest first. */
export class History {
  readonly stored: Stored<readonly PastAlert[]>;

  constructor(host: Host, text: string | undefined) {
    this.stored = new Stored<readonly PastAlert[]>(
      host,
      "alerts",
      itemsOf(parseFields(text).alerts).flatMap(pastAlertOf),
      saveHistory,
    );
  }

  /** `time` is that of its start. */
  note(alert: BoxAlert, time: number | undefined): void {
    const past = this.stored.value;
    const key = `${alert.id}@${alert.since}`;
    const before = past.find((entry) => entry.key === key);
    const [entry] = pastAlertOf({ ...alert, key, time: before?.time ?? time, cancelled: alert.state === "cancel" });
    if (!entry || JSON.stringify(entry) === JSON.stringify(before)) return;
    const room = { ...KEPT };
    const all = before ? past.map((other) => (other === before ? entry : other)) : [entry, ...past];
    this.stored.set(all.filter(({ test }) => room[test ? "tests" : "real"]-- > 0));
  }
}
