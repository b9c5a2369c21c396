import type { Key, Shape } from "../../api.ts";
import type { Channel } from "../../channels/line-up.ts";
import { page, type Hint } from "../frames.ts";
import { ICONS } from "../icons.ts";
import { List } from "../list.ts";
import { MenuDialog, type MenuItem } from "../menu.ts";
import { BOLD, icon, Space, text } from "../shapes.ts";
import { COLOURS, SIZES } from "../theme.ts";
import type { Ui, View } from "../ui.ts";
import { channelMarks, emptyState, numberWidth } from "../widgets.ts";
import { withPin } from "./pin.ts";

const ROW_HEIGHT = 56;

/** Favourites, hiding, locking and the order of the channels. */
export class Organiser implements View {
  private readonly list: List;
  /** While a channel is being moved, the order as it would be if it were put down now. */
  private moving: Channel[] | undefined;

  constructor(private readonly ui: Ui) {
    this.list = new List(
      Math.max(
        0,
        this.channels.findIndex(({ id }) => id === ui.model.channel?.id),
      ),
    );
  }

  press(key: Key): void {
    const { ui, list, moving, channels } = this;
    const from = list.index;
    if (key === "left" || key === "right") list.turnPage(key === "left" ? -1 : 1, channels.length);
    else list.press(key, channels.length);
    if (moving) {
      moving.splice(list.index, 0, ...moving.splice(from, 1));
      if (key === "ok") ui.model.channels.reorder(moving.map(({ id }) => id));
      if (key === "ok" || key === "back") this.moving = undefined;
      return;
    }
    const channel = channels[list.index];
    if (key === "back") ui.close();
    if (key !== "ok" || !channel) return;
    const title = `${channel.number}  ${ui.say.name(channel)}`;
    ui.open(new MenuDialog(ui, { icon: ICONS.list, title, items: () => this.actions(channel), start: 0 }));
  }

  draw(): Shape[] {
    const { ui, channels, list, moving } = this;
    const { actions, channels: words } = ui.words;
    const hints: Hint[] = moving
      ? [
          ["upDown", actions.move],
          ["ok", actions.done],
          ["back", actions.cancel],
        ]
      : [
          ["ok", actions.change],
          ["sideways", actions.page],
          ["back", actions.close],
        ];
    const { shapes, body } = page(ui, { icon: ICONS.list, title: words.edit }, hints);
    if (channels.length === 0) return [...shapes, ...emptyState(ui, body, ICONS.list, words.empty.all)];
    const numbers = numberWidth(channels, SIZES.body);
    const rows = list.draw(channels, { area: body, rowHeight: ROW_HEIGHT }, (channel, row, ink, inSight) => {
      const space = new Space(row);
      const focused = list.top + inSight === list.index;
      const faded = channel.hidden === true && !focused;
      const states = [
        channel.hidden && words.hidden,
        channel.locked && words.locked,
        channel.favourite && words.favourite,
      ];
      return [
        ...(moving && focused ? [icon(space.left(32, 12), ICONS.move, 28, ink.text)] : []),
        text(space.left(numbers, 20), channel.number, SIZES.body, ink.dim, { ...BOLD, align: "right" }),
        text(
          space.left(row.width * 0.42),
          ui.say.name(channel),
          SIZES.body,
          faded ? COLOURS.faintText : ink.text,
          BOLD,
        ),
        ...channelMarks(space, channel, ink),
        text({ ...space.rest, width: space.rest.width - 12 }, states.filter(Boolean).join(", "), SIZES.small, ink.dim, {
          align: "right",
        }),
      ];
    });
    return [...shapes, ...rows];
  }

  private get channels(): readonly Channel[] {
    return this.moving ?? this.ui.model.lineUp.everything.filter(({ unlisted }) => !unlisted);
  }

  private actions(channel: Channel): MenuItem[] {
    const { ui } = this;
    const { channels } = ui.model;
    const words = ui.words.channels;
    const item = (path: string, label: string, act: () => void, checked?: boolean): MenuItem => ({
      icon: path,
      label,
      checked,
      choose() {
        ui.close();
        act();
      },
    });
    const sorted = channels.stored.value.order.length === 0;
    return [
      item(ICONS.star, words.favourite, () => channels.toggle(channel, "favourite"), channel.favourite),
      item(ICONS.move, ui.words.actions.move, () => (this.moving = [...this.channels])),
      item(ICONS.hidden, words.hidden, () => channels.toggle(channel, "hidden"), channel.hidden),
      item(ICONS.lock, words.locked, () => withPin(ui, () => channels.toggle(channel, "locked")), channel.locked),
      ...(sorted ? [] : [item(ICONS.list, words.sortByNumber, () => channels.sortByNumbers())]),
    ];
  }
}
