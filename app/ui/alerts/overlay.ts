import { areaCodeText, type BoxAlert, type Shape } from "../../api.ts";
import { dotted } from "../../text/phrases.ts";
import { hintBar, HINTS_HEIGHT } from "../frames.ts";
import { band, BOLD, Space } from "../shapes.ts";
import { COLOURS, SIZES } from "../theme.ts";
import type { Ui } from "../ui.ts";
import { lineHeight, textLines } from "../widgets.ts";
import { earthquakeCard, earthquakeMap } from "./earthquake.ts";
import { alertFrame, frameMargin, PADDING } from "./frame.ts";
import { areaLines } from "./phrases.ts";

const TITLE_SIZE = 34;
const MOST_AREA_LINES = 2;
/** A longer text is shown a page at a time, round and round. */
const PAGE = { lines: 6, seconds: 12, most: 20 };
const MAP = { width: 230, height: 200 };
const TSUNAMI_CLASS = 2;

function messageOf(ui: Ui, alert: BoxAlert): string[] {
  const { alerts } = ui.words;
  switch (alert.kind) {
    case "earthquake":
      return [alert.state === "cancel" ? alerts.withdrawn : alerts.elsewhere];
    case "emergency": {
      const channel = ui.model.alerts.channelOf(alert);
      // The classes have other meanings, or none, where the area codes are not Japan's.
      const japanese = alert.areaCodes.some((code, index) => alert.areas[index] !== areaCodeText(code));
      return [
        dotted(
          alert.signalClass === TSUNAMI_CLASS && japanese && alerts.tsunami,
          channel && `${channel.number} ${ui.say.name(channel)}`,
        ),
      ];
    }
    case "eas":
      return [alert.title || alert.code, alerts.codes.map((code) => alert.texts[code]).find(Boolean) ?? alert.text];
    case "alarm":
      return [alerts.alarm];
    case "audio":
      return [alerts.audio];
  }
}

function pageOf(ui: Ui, alert: BoxAlert, lines: readonly string[]): readonly string[] {
  if (lines.length <= PAGE.lines) return lines;
  const { timers } = ui.model.host;
  const turns = Math.floor((timers.now - alert.since + 0.001) / PAGE.seconds);
  timers.start("alert page", alert.since + (turns + 1) * PAGE.seconds - timers.now);
  const first = (turns % Math.ceil(lines.length / PAGE.lines)) * PAGE.lines;
  return lines.slice(first, first + PAGE.lines);
}

/** Along the top, so that the broadcast stays in sight. */
function strip(ui: Ui, alert: BoxAlert): Shape[] {
  const { safe, words } = ui;
  const mapped = alert.kind === "earthquake";
  const width = alertFrame(ui, alert, safe, TITLE_SIZE).body.width - (mapped ? MAP.width + PADDING : 0);
  const message = [alert.test && words.alerts.notReal, ...messageOf(ui, alert)].filter(Boolean).join("\n");
  const lines = message ? pageOf(ui, alert, ui.wrap(message, SIZES.body, width, PAGE.lines * PAGE.most)) : [];
  const areas = areaLines(ui, alert.areas, SIZES.body, width, MOST_AREA_LINES);
  const line = lineHeight(SIZES.body);
  const bodyHeight = Math.max((lines.length + areas.length) * line + HINTS_HEIGHT + 10, mapped ? MAP.height : 0);
  const height = frameMargin(TITLE_SIZE) + bodyHeight;
  const { shapes, body } = alertFrame(ui, alert, band(safe, 0, height), TITLE_SIZE);
  const space = new Space(body);
  return [
    ...shapes,
    ...(mapped ? earthquakeMap(ui, alert, space.right(MAP.width, PADDING)) : []),
    ...hintBar(ui, space.bottom(HINTS_HEIGHT), [["ok", words.actions.close]]),
    ...textLines(space.top(areas.length * line), areas, SIZES.body, COLOURS.accent, BOLD),
    ...textLines(space.rest, lines, SIZES.body, COLOURS.text),
  ];
}

/** The most urgent alert, to lie above all else. */
export function alertShapes(ui: Ui): Shape[] {
  const { alerts } = ui.model;
  const [alert] = alerts.shown;
  if (!alert) return [];
  return alert.kind === "earthquake" && alerts.isUrgent(alert) ? earthquakeCard(ui, alert) : strip(ui, alert);
}
