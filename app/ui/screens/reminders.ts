import type { Key, Shape } from "../../api.ts";
import type { Showing } from "../../guide/schedule.ts";
import { drawer } from "../frames.ts";
import { ICONS } from "../icons.ts";
import { List } from "../list.ts";
import { MenuDialog } from "../menu.ts";
import { SHOWING_ROW_HEIGHT, showingRow } from "../showing-row.ts";
import type { Ui, View } from "../ui.ts";
import { emptyState } from "../widgets.ts";
import { Details } from "./details.ts";

const WIDTH = 680;
/** A reminder that nobody answers goes away after this many seconds. */
const PATIENCE = 180;

export class ReminderList implements View {
  private readonly list = new List();

  constructor(private readonly ui: Ui) {}

  press(key: Key): void {
    const { ui, list } = this;
    const { showings } = ui.model.reminders;
    const showing = showings[list.index];
    if (key === "back") ui.close();
    else if (key === "ok" && showing)
      ui.open(new Details(ui, { ...showing, programme: ui.model.schedule.follow(showing) ?? showing.programme }));
    else list.press(key, showings.length);
  }

  draw(): Shape[] {
    const { ui } = this;
    const { words } = ui;
    const { showings } = ui.model.reminders;
    const { shapes, body } = drawer(ui, WIDTH, { icon: ICONS.bell, title: words.menu.reminders }, [
      ...(showings.length > 0 ? [["ok", words.actions.details] as const] : []),
      ["back", words.actions.close],
    ]);
    if (showings.length === 0) return [...shapes, ...emptyState(ui, body, ICONS.bell, words.reminders.none)];
    const layout = { area: body, rowHeight: SHOWING_ROW_HEIGHT };
    return [...shapes, ...this.list.draw(showings, layout, (showing, row, ink) => showingRow(ui, showing, row, ink))];
  }
}

/** Tells that a programme is about to start. */
export function remind(ui: Ui, { channel, programme }: Showing): void {
  const { words, say, model } = ui;
  const view = new MenuDialog(ui, {
    icon: ICONS.bell,
    title: say.title(programme),
    message: words.reminders.starting(`${channel.number} ${say.name(channel)}`),
    items: () => [
      { icon: ICONS.play, label: words.actions.watch, choose: () => ui.watch(channel) },
      { icon: ICONS.cross, label: words.reminders.dismiss, choose: () => ui.close() },
    ],
  });
  ui.open(view);
  model.host.timers.start(`reminder ${channel.id}`, PATIENCE, () => ui.dismiss(view));
}
