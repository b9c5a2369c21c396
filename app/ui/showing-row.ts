import type { Rect, Shape } from "../api.ts";
import type { Showing } from "../guide/schedule.ts";
import { dotted } from "../text/phrases.ts";
import { ICONS } from "./icons.ts";
import { band, BOLD, box, icon, inset, Space, text } from "./shapes.ts";
import { GENRE_COLOURS, SIZES, type Ink } from "./theme.ts";
import type { Ui } from "./ui.ts";

export const SHOWING_ROW_HEIGHT = 80;

/** A programme in a list: its title over its time and channel. */
export function showingRow(ui: Ui, showing: Showing, row: Rect, ink: Ink): Shape[] {
  const { say, words, model } = ui;
  const { channel, programme } = showing;
  const space = new Space(inset(row, 0, 7));
  const onNow = programme.start <= (model.calendar.now ?? 0);
  const when = onNow ? words.guide.onNow : `${say.day(programme.start)} ${say.time(programme.start)}`;
  return [
    box(inset(space.left(5, 14), 0, 4), GENRE_COLOURS[programme.genre ?? "none"].mark, 2.5),
    ...(model.reminders.has(showing) ? [icon(space.right(32, 8), ICONS.bell, 26, ink.accent, true)] : []),
    text(band(space.rest, 0, 34), say.title(programme), SIZES.body, ink.text, BOLD),
    text(band(space.rest, 34, 28), dotted(when, say.name(channel)), SIZES.small, ink.dim),
  ];
}
