import { AREAS, type Area, type Bounds, type Epicentre, type Rect, type Shape } from "../../api.ts";
import { ICONS } from "../icons.ts";
import { box, centred, icon } from "../shapes.ts";

type Place = Pick<Area, "latitude" | "longitude">;

const MAP_COLOURS = { sea: "#0c1a33", land: "#55637d", border: "#0c1a33", marked: "#ffd23f" };
/** In degrees of latitude: the least that is shown, so that the coast can be recognised, and the room round the edge. */
const SPAN = { least: 8, margin: 1.5 };
/** The four main islands, for a warning that has yet to name a place. */
const WHOLE: readonly Place[] = [
  { latitude: 31.5, longitude: 130 },
  { latitude: 44.5, longitude: 144.5 },
];
const MARK = 40;

/** The places and some room round them, in the shape of the area, with a degree of longitude as short as it is there. */
function boundsOf(places: readonly Place[], { width, height }: Rect): Bounds {
  const [latitudes, longitudes] = [places.map(({ latitude }) => latitude), places.map(({ longitude }) => longitude)];
  const middle = (values: number[]): number => (Math.min(...values) + Math.max(...values)) / 2;
  const spread = (values: number[]): number => Math.max(...values) - Math.min(...values);
  const [latitude, longitude] = [middle(latitudes), middle(longitudes)];
  const shortening = Math.max(0.5, Math.cos((latitude * Math.PI) / 180));
  const wide = ((spread(longitudes) * shortening + 2 * SPAN.margin) * height) / width;
  const down = Math.max(SPAN.least, spread(latitudes) + 2 * SPAN.margin, wide) / 2;
  const across = (down * width) / height / shortening;
  return { west: longitude - across, south: latitude - down, east: longitude + across, north: latitude + down };
}

/** Japan with the warned areas, a cross on each epicentre and a house at the viewer's home. */
export function warningMap(
  area: Rect,
  areas: readonly string[],
  epicentres: readonly Epicentre[],
  home: Area | undefined,
): Shape[] {
  const marked = AREAS.flatMap(({ name }, index) => (areas.includes(name) ? [index] : []));
  const places = [...AREAS.filter(({ name }) => areas.includes(name)), ...epicentres];
  const bounds = boundsOf(places.length > 0 ? [...places, ...(home ? [home] : [])] : WHOLE, area);
  const mark = ({ latitude, longitude }: Place, path: string, fill: string, ink: string, size: number): Shape[] => {
    const x = area.x + (area.width * (longitude - bounds.west)) / (bounds.east - bounds.west);
    const y = area.y + (area.height * (bounds.north - latitude)) / (bounds.north - bounds.south);
    const spot = centred({ x, y, width: 0, height: 0 }, size, size);
    return [{ ...box(spot, fill, size / 2), outline: ink }, icon(spot, path, 0.72 * size, ink)];
  };
  return [
    { kind: "map", ...area, radius: 14, bounds, marked, colours: MAP_COLOURS },
    ...(home && places.length > 0 ? mark(home, ICONS.home, "#ffffff", MAP_COLOURS.sea, 0.75 * MARK) : []),
    ...epicentres.flatMap((epicentre) => mark(epicentre, ICONS.cross, "#e5202a", "#ffffff", MARK)),
  ];
}
