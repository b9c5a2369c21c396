// What an alert means for this viewer.
import {
  AREAS,
  CODED_AREAS,
  EVERYWHERE,
  type Area,
  type BoxAlert,
  type ChannelRef,
  type EmergencyBroadcast,
} from "../api.ts";
import { isSameChannel } from "../api/channels.ts";
import type { Settings } from "../settings.ts";

/** `urgent` wakes the box and may tune it. `news` is shown to somebody who is watching. `none` is only logged. */
export type Relevance = "urgent" | "news" | "none";

export const homeOf = ({ home }: Settings): Area | undefined => AREAS.find(({ name }) => name === home);

/** With no area set, or none named, it may be the viewer's. */
function isForViewer({ areaCodes }: EmergencyBroadcast, settings: Settings): boolean {
  const own = [homeOf(settings)?.code, settings.areaCode].filter((code) => code !== undefined);
  const covered = areaCodes.flatMap((code) => [code, ...(CODED_AREAS.get(code)?.covers ?? [])]);
  return own.length === 0 || covered.length === 0 || [EVERYWHERE, ...own].some((code) => covered.includes(code));
}

export function relevanceOf(
  alert: BoxAlert,
  settings: Settings,
  watching: (ChannelRef & { readonly number: string }) | undefined,
): Relevance {
  if (alert.test && !alert.drill && !settings.showTests) return "none";
  switch (alert.kind) {
    case "earthquake":
      return alert.local || alert.areas.some((area) => area === settings.home) ? "urgent" : "news";
    case "emergency":
      return isForViewer(alert, settings) ? "urgent" : "none";
    case "eas":
      return alert.exceptChannels.includes(watching?.number ?? "") ? "none" : "urgent";
    case "audio":
      return isSameChannel(alert, watching) ? "news" : "none";
    case "alarm":
      return "urgent";
  }
}
