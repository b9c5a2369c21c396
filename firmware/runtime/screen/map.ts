import { Path2D, type SKRSContext2D } from "@napi-rs/canvas";
import type { JapanMap } from "../../../app/api.ts";
import japan from "./japan.json" with { type: "json" };

/** See `tools/japan-outlines.ts`. Lengths are hundredths of a degree, east and north. */
interface Outline {
  readonly rings: readonly (readonly number[])[];
  /** Only what lies within this belongs to the area. */
  readonly within?: readonly number[];
}

const UNITS_PER_DEGREE = 100;
/** In the screen's units. The second makes an island too small to see stand out when it is warned. */
const LINES = { border: 1, marked: 2.5 };

function pathOf(rings: Outline["rings"]): Path2D {
  const path = new Path2D();
  for (const ring of rings) {
    for (let index = 0, x = 0, y = 0; index < ring.length; index += 2) {
      x += ring[index] ?? 0;
      y += ring[index + 1] ?? 0;
      if (index === 0) path.moveTo(x, y);
      else path.lineTo(x, y);
    }
    path.closePath();
  }
  return path;
}

let loaded: { readonly land: Path2D; readonly within: Path2D | undefined }[] | undefined;

/** Call it ahead of time, and the first map is drawn as quickly as the rest. */
export function loadMap(): NonNullable<typeof loaded> {
  return (loaded ??= (japan as readonly Outline[]).map(({ rings, within }) => ({
    land: pathOf(rings),
    within: within && pathOf([within]),
  })));
}

export function drawMap(context: SKRSContext2D, map: JapanMap): void {
  const { x, y, width, height, bounds, marked } = map;
  const areas = loadMap();
  const across = width / (bounds.east - bounds.west) / UNITS_PER_DEGREE;
  const down = height / (bounds.north - bounds.south) / UNITS_PER_DEGREE;
  context.save();
  context.beginPath();
  context.roundRect(x, y, width, height, map.radius);
  context.fillStyle = map.colours.sea;
  context.fill();
  context.clip();
  context.transform(
    across,
    0,
    0,
    -down,
    x - across * bounds.west * UNITS_PER_DEGREE,
    y + down * bounds.north * UNITS_PER_DEGREE,
  );
  context.lineJoin = "round";
  for (const warned of [false, true]) {
    context.fillStyle = warned ? map.colours.marked : map.colours.land;
    for (const [area, { land, within }] of areas.entries()) {
      if (marked.includes(area) !== warned) continue;
      context.save();
      if (within) context.clip(within);
      if (warned) {
        Object.assign(context, { strokeStyle: map.colours.marked, lineWidth: LINES.marked / down });
        context.stroke(land);
      }
      context.fill(land);
      Object.assign(context, { strokeStyle: map.colours.border, lineWidth: LINES.border / down });
      context.stroke(land);
      context.restore();
    }
  }
  context.restore();
}
