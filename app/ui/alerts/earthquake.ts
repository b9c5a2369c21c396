import { homeOf } from "../../alerts/relevance.ts";
import { arrivals } from "../../alerts/shaking.ts";
import type { BoxAlert, Epicentre, Rect, Shape } from "../../api.ts";
import { hintBar, HINTS_HEIGHT } from "../frames.ts";
import { BOLD, box, centred, inset, Space, text } from "../shapes.ts";
import { COLOURS, SIZES } from "../theme.ts";
import type { Ui } from "../ui.ts";
import { lineHeight, textLines } from "../widgets.ts";
import { alertFrame } from "./frame.ts";
import { warningMap } from "./map.ts";
import { areaLines, epicentreText } from "./phrases.ts";

type Warning = Extract<BoxAlert, { kind: "earthquake" }>;

const CARD = { width: 1100, height: 620, mapShare: 0.42 };
const TYPE = { title: 50, narrowTitle: 40, advice: 30, areas: 38, manyAreas: 26, countdown: 46 };
const FEW_AREAS = 6;
const COUNTDOWN_HEIGHT = 112;
const AREA_COLOUR = "#ffd23f";
/** For this many seconds after the shaking should have come, it is said to be there. */
const SHAKING_SECONDS = 30;

const epicentresOf = ({ earthquakes }: Warning): Epicentre[] =>
  earthquakes.flatMap(({ cancelled, epicentre }) => (epicentre && !cancelled ? [epicentre] : []));

export function earthquakeMap(ui: Ui, alert: Warning, area: Rect): Shape[] {
  return warningMap(area, alert.state === "cancel" ? [] : alert.areas, epicentresOf(alert), homeOf(ui.model.settings));
}

/** Asks to be drawn again when the number changes. */
function countdown(ui: Ui, alert: Warning, space: Space): Shape[] {
  const { words, model } = ui;
  const home = homeOf(model.settings);
  const { timers } = model.host;
  const times = home ? arrivals(alert, home).filter((time) => time > timers.now - SHAKING_SECONDS) : [];
  const [arrival] = times;
  if (!home || arrival === undefined) return [];
  const left = (times.find((time) => time >= timers.now + 1) ?? arrival) - timers.now;
  const seconds = Math.floor(left);
  timers.start("countdown", left - seconds + 0.001);
  const area = space.bottom(COUNTDOWN_HEIGHT, 12);
  const inner = new Space(inset(area, 18, 10));
  return [
    box(area, COLOURS.chip, 14),
    text(inner.top(30), words.alerts.estimate(ui.say.area(home.name)), SIZES.small, COLOURS.dimText),
    text(
      inner.rest,
      seconds > 0 ? words.alerts.countdown(seconds) : words.alerts.arrived,
      TYPE.countdown,
      COLOURS.text,
      BOLD,
    ),
  ];
}

function lines(space: Space, content: readonly string[], size: number, colour: string, gap: number): Shape[] {
  return textLines(space.top(content.length * lineHeight(size), gap), content, size, colour, BOLD);
}

function story(ui: Ui, alert: Warning, area: Rect): Shape[] {
  const { alerts, actions } = ui.words;
  const space = new Space(area);
  const cancelled = alert.state === "cancel";
  const advice = cancelled ? alerts.withdrawn : alert.test ? alerts.notReal : alerts.takeCover;
  const places = epicentresOf(alert).map((epicentre) => epicentreText(ui, epicentre));
  const shapes = [
    ...hintBar(ui, space.bottom(HINTS_HEIGHT, 12), [["ok", actions.close]]),
    ...countdown(ui, alert, space),
    ...textLines(space.bottom(places.length * lineHeight(SIZES.small), 4), places, SIZES.small, COLOURS.dimText),
    // Text is wrapped by its regular width, and bold is wider.
    ...lines(space, ui.wrap(advice, TYPE.advice, 0.92 * area.width, 3), TYPE.advice, COLOURS.text, 10),
  ];
  const size = alert.areas.length > FEW_AREAS ? TYPE.manyAreas : TYPE.areas;
  const most = Math.max(1, Math.floor(space.rest.height / lineHeight(size)));
  return [
    ...shapes,
    ...lines(
      space,
      areaLines(ui, alert.areas, size, area.width, most),
      size,
      cancelled ? COLOURS.dimText : AREA_COLOUR,
      0,
    ),
  ];
}

/** The warning over the whole screen: what to do, where, and how soon. */
export function earthquakeCard(ui: Ui, alert: Warning): Shape[] {
  const { safe } = ui;
  const area = centred(safe, Math.min(CARD.width, safe.width), CARD.height);
  const { shapes, body } = alertFrame(ui, alert, area, area.width < CARD.width ? TYPE.narrowTitle : TYPE.title);
  const space = new Space(body);
  const map = earthquakeMap(ui, alert, space.right(body.width * CARD.mapShare, 22));
  return [box(ui.area, COLOURS.shade), ...shapes, ...map, ...story(ui, alert, space.rest)];
}
