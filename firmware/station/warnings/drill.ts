import type { EarthquakeCue } from "./script.ts";

const UPDATE_AFTER = 5;
const SECONDS = 25;
/** Iwate and Miyagi, and then Aomori, Yamagata and Fukushima too. */
const AREAS = { first: [5, 6], later: [4, 5, 6, 8, 9] };

/** An invented earthquake off the north-east coast. It goes out as a test signal, so nothing takes it for real. */
export function drillCues(from: number): EarthquakeCue[] {
  const report = {
    kind: "earthquake",
    id: 1,
    epicentre: { latitude: 38.6, longitude: 142.6, depth: 30 },
    test: true,
    local: true,
    cancelled: false,
  } as const;
  return [
    { ...report, from, to: from + UPDATE_AFTER, areas: AREAS.first },
    { ...report, from: from + UPDATE_AFTER, to: from + SECONDS, areas: AREAS.later },
  ];
}
