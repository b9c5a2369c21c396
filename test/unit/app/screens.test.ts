import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LANGUAGES } from "../../../app/api.ts";
import { KEYS } from "../../../hal/ports/remote.ts";
import { drawScreen, SCREENS } from "../../support/screens.ts";
import { services, switchOn, typesetter } from "../../support/test-app.ts";

const SHAPES = [
  { width: 1280, height: 720 },
  { width: 640, height: 480 },
];
/** Broadcast text is as long as it is, and may be cut short. */
const BROADCAST = /Show \d|of the story/;

function outsideSafeArea({ shapes, width: units }) {
  return shapes
    .filter(({ width, height }) => !(width === units && height === 720))
    .filter(({ x, y, size, width = size, height = size }) => {
      const margins = [x - units * 0.05, units * 0.95 - x - width, y - 36, 684 - y - height, width, height];
      return !margins.every((margin) => margin > -1e-6);
    });
}

describe.each(LANGUAGES.flatMap((language) => SHAPES.map((screen) => [language, screen.width, screen])))(
  "the screens in %s, %i wide",
  (language, _, screen) => {
    const drawings = Object.keys(SCREENS).map((name) => ({ name, ...drawScreen(name, language, screen) }));
    const texts = drawings.flatMap(({ name, shapes }) =>
      shapes.filter(({ kind }) => kind === "text").map((shape) => ({ name, ...shape })),
    );

    it("are all different", () => {
      expect(new Set(drawings.map(({ shapes }) => JSON.stringify(shapes))).size).toBe(drawings.length);
    });

    it("keep to the title-safe area", () => {
      expect(drawings.flatMap((drawing) => outsideSafeArea(drawing).map((shape) => [drawing.name, shape]))).toEqual([]);
    });

    it("cut none of their own words short, and have no small type", () => {
      const cut = texts.filter(
        ({ text, size, weight = "regular", width }) =>
          !BROADCAST.test(text) &&
          (typesetter.shorten(text, size, weight, width) !== text ||
            /…$/.test(text) !== /(time|ます|ón|ão)…$/.test(text)),
      );
      expect(cut.map(({ name, text }) => `${name}: ${text}`)).toEqual([]);
      expect(Math.min(...texts.map(({ size }) => size))).toBeGreaterThanOrEqual(22);
    });
  },
);

it("survives random keys and events, stays in the safe area, and always gets back to the picture", () => {
  const arrows = fc.constantFrom("up", "down", "left", "right", "ok", "ok", "down", "back");
  const step = fc.oneof(
    { weight: 12, arbitrary: arrows.map((key) => ({ type: "key", key })) },
    { weight: 3, arbitrary: fc.constantFrom(...KEYS).map((key) => ({ type: "key", key })) },
    fc.nat(14).map((count) => ({ type: "probe", result: { services: services(count) }, done: true })),
    fc.nat(14).map((count) => ({ type: "channels", channels: services(count) })),
    fc.nat(4000),
  );
  fc.assert(
    fc.property(fc.array(step, { minLength: 150, maxLength: 150 }), (steps) => {
      const tv = switchOn({ setUp: "first-run" });
      for (const next of steps) {
        if (typeof next === "number") tv.wait(next);
        else tv.send(next);
        expect(outsideSafeArea(tv.last("draw"))).toEqual([]);
      }
      if (tv.last("standby").on) tv.press("ok");
      tv.press(...Array(12).fill("back"));
      expect(tv.tuner().type).toBe("tune");
      expect(tv.last("draw").shapes.filter(({ height }) => height > 300)).toEqual([]);
    }),
    { numRuns: 40 },
  );
});
