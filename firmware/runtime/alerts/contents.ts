// From what the tables say to what an alert holds.
import { areaCodeText, CODED_AREAS, type EasMessage, type EmergencyBroadcast } from "../../../app/api.ts";
import { isTestAlert, type CableAlert, type ChannelNumber } from "../../signalling/atsc/cable-alert.ts";
import { locationName } from "../../signalling/atsc/locations.ts";
import { chooseString } from "../../signalling/atsc/multiple-string.ts";
import type { EmergencySignal } from "./observation.ts";

/** One for each service, with all the areas that any table gives it. Other countries assign their own area codes. */
export function emergencyBroadcasts(signals: readonly EmergencySignal[], japanese: boolean): EmergencyBroadcast[] {
  return [...new Set(signals.map(({ serviceId }) => serviceId))].map((serviceId) => {
    const own = signals.filter((signal) => signal.serviceId === serviceId);
    const areaCodes = [...new Set(own.flatMap((signal) => signal.areaCodes))];
    return {
      kind: "emergency",
      test: false,
      serviceId,
      areas: areaCodes.map((code) => (japanese ? CODED_AREAS.get(code)?.name : undefined) ?? areaCodeText(code)),
      areaCodes,
      signalClass: Math.max(...own.map(({ signalClass }) => signalClass)),
    };
  });
}

const numberOf = ({ major, minor }: ChannelNumber): string => `${major}.${minor}`;

export function easMessage(alert: CableAlert): EasMessage {
  const { eventId, priority, locations, detailsChannel, eventDuration } = alert;
  return {
    kind: "eas",
    test: isTestAlert(alert),
    areas: [...new Set(locations.map(locationName))],
    eventId,
    originator: alert.originatorCode,
    code: alert.eventCode,
    priority,
    title: chooseString(alert.natureOfActivation, "eng")?.text ?? "",
    text: chooseString(alert.text, "eng")?.text ?? "",
    texts: Object.fromEntries(alert.text.map(({ language, text }) => [language, text])),
    duration: 60 * eventDuration || undefined,
    locations,
    detailsChannel: detailsChannel.major > 0 ? numberOf(detailsChannel) : undefined,
    exceptChannels: alert.exceptions.map(numberOf),
  };
}
