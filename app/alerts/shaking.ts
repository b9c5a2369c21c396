// When the strong shaking will come: a rough estimate, from two layers of rock.
import type { Area, EarthquakeWarning, Epicentre } from "../api.ts";

const EARTH_RADIUS_KM = 6371;
/** The speed of S-waves, in km/s. */
const SPEEDS = { crust: 3.5, mantle: 4.5 };
/** A wave that goes by the mantle loses this many seconds each time that it crosses the whole crust. */
const CRUST = { depthKm: 35, delay: 4 };

const radians = (degrees: number): number => (degrees * Math.PI) / 180;

/** Seconds from the origin to the first S-wave. */
export function travelSeconds(
  { latitude, longitude, depth }: Epicentre,
  place: Pick<Area, "latitude" | "longitude">,
): number {
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const across =
    Math.cos(radians(latitude)) * Math.cos(radians(place.latitude)) * haversine(longitude - place.longitude);
  const surfaceKm =
    2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, Math.sqrt(haversine(latitude - place.latitude) + across)));
  const km = Math.hypot(surfaceKm, depth);
  const crossings = 2 - Math.min(1, depth / CRUST.depthKm);
  return Math.min(km / SPEEDS.crust, km / SPEEDS.mantle + crossings * CRUST.delay);
}

/** When the shaking of each earthquake reaches a place, on the box's clock, the soonest first. */
export function arrivals({ earthquakes }: EarthquakeWarning, place: Area): number[] {
  return earthquakes
    .flatMap(({ cancelled, epicentre, origin }) =>
      cancelled || !epicentre || origin === undefined ? [] : [origin + travelSeconds(epicentre, place)],
    )
    .sort((a, b) => a - b);
}
