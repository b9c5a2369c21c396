import type { PastAlert } from "../../alerts/history.ts";
import type { Key, Rect, Shape } from "../../api.ts";
import { dotted } from "../../text/phrases.ts";
import { warningMap } from "../alerts/map.ts";
import { areaList, epicentreText } from "../alerts/phrases.ts";
import { page } from "../frames.ts";
import { ICONS } from "../icons.ts";
import { List } from "../list.ts";
import { band, BOLD, box, inset, Space, text } from "../shapes.ts";
import { COLOURS, SIZES, type Ink } from "../theme.ts";
import type { Ui, View } from "../ui.ts";
import { emptyState, paragraph } from "../widgets.ts";

const ROW_HEIGHT = 80;
const SIDE_SHARE = 0.44;
const MAP_HEIGHT = 320;

function row(ui: Ui, alert: PastAlert, area: Rect, ink: Ink): Shape[] {
  const { words, model, say } = ui;
  const { time, test, cancelled } = alert;
  const space = new Space(inset(area, 0, 7));
  const when = time !== undefined && `${words.time.date(model.calendar.local(time))} ${say.time(time)}`;
  return [
    box(inset(space.left(5, 14), 0, 4), test || cancelled ? COLOURS.faintText : COLOURS.bad, 2.5),
    text(band(space.rest, 0, 34), words.alerts.kinds[alert.kind], SIZES.body, ink.text, BOLD),
    text(
      band(space.rest, 34, 28),
      dotted(when, test && words.alerts.test, cancelled && words.alerts.cancelled),
      SIZES.small,
      ink.dim,
    ),
  ];
}

function details(ui: Ui, { kind, areas, epicentre, title, text: message }: PastAlert, area: Rect): Shape[] {
  const space = new Space(area);
  const map =
    kind === "earthquake" ? warningMap(space.top(MAP_HEIGHT, 14), areas, epicentre ? [epicentre] : [], undefined) : [];
  const content = [epicentre && epicentreText(ui, epicentre), title, areaList(ui, areas), message]
    .filter(Boolean)
    .join("\n");
  return [...map, ...paragraph(ui, space.rest, content, SIZES.small, COLOURS.dimText)];
}

/** Every alert that has come, tests and those for other areas included. */
export class AlertHistory implements View {
  private readonly list = new List();

  constructor(private readonly ui: Ui) {}

  press(key: Key): void {
    if (key === "back" || key === "left") this.ui.close();
    else this.list.press(key, this.ui.model.alerts.history.stored.value.length);
  }

  draw(): Shape[] {
    const { ui, list } = this;
    const { words } = ui;
    const alerts = ui.model.alerts.history.stored.value;
    const { shapes, body } = page(ui, { icon: ICONS.warning, title: words.menu.alerts }, [
      ["back", words.actions.close],
    ]);
    const space = new Space(body);
    const side = space.right(body.width * SIDE_SHARE, 24);
    const rows = list.draw(alerts, { area: space.rest, rowHeight: ROW_HEIGHT }, (alert, area, ink) =>
      row(ui, alert, area, ink),
    );
    const focused = alerts[list.index];
    return [
      ...shapes,
      ...(focused ? [...rows, ...details(ui, focused, side)] : emptyState(ui, body, ICONS.warning, words.alerts.none)),
    ];
  }
}
