import type { Alert, Earthquake } from "../../../app/api.ts";
import { list } from "../support/messages.ts";

const KINDS: Readonly<Record<Alert["kind"], string>> = {
  earthquake: "Earthquake warning",
  emergency: "Emergency broadcast",
  alarm: "Alarm flag",
  eas: "Emergency alert",
  audio: "Emergency sound",
};
const STATES: Readonly<Record<Alert["state"], string>> = {
  start: "starts",
  update: "is updated",
  cancel: "is cancelled",
  end: "ends",
};

function describeEarthquake({ warningId, cancelled, epicentre, origin }: Earthquake, at: number): string {
  if (cancelled || !epicentre) return `warning ${warningId} cancelled`;
  const { latitude, longitude, depth } = epicentre;
  const angle = (degrees: number, signs: string): string =>
    `${Math.abs(degrees).toFixed(1)} ${signs.charAt(Number(degrees < 0))}`;
  const place = `warning ${warningId} at ${angle(latitude, "NS")} ${angle(longitude, "EW")}`;
  return list(place, `${depth} km deep`, origin !== undefined && `${Math.round(at - origin)} s ago`);
}

function detailsOf(alert: Alert): (string | false)[] {
  const areas = alert.areas.join(", ");
  switch (alert.kind) {
    case "earthquake":
      return [
        areas,
        ...alert.earthquakes.map((one) => describeEarthquake(one, alert.at)),
        !alert.local && "not in this broadcaster's area",
      ];
    case "emergency":
      return [areas, `class ${alert.signalClass}`, `service ${alert.serviceId}`];
    case "eas":
      return [`${alert.code} ${alert.title}`.trim(), areas, alert.text];
    case "audio":
      return [`service ${alert.serviceId}`];
    case "alarm":
      return [];
  }
}

/** One line for a person. */
export function describeAlert(alert: Alert): string {
  const details = alert.state === "end" ? "" : detailsOf(alert).filter(Boolean).join("; ");
  const what = `${alert.test ? "TEST: " : ""}${KINDS[alert.kind]} ${STATES[alert.state]}`;
  return `${alert.at.toFixed(3).padStart(9)} s  ${what}${details && `: ${details}`}`;
}
