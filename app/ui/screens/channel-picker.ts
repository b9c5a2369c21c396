import type { Key, Programme, Rect, Shape } from "../../api.ts";
import { CHANNEL_GROUPS, type Channel, type ChannelGroup } from "../../channels/line-up.ts";
import { drawer } from "../frames.ts";
import { ICONS } from "../icons.ts";
import { List } from "../list.ts";
import { band, BOLD, centred, inset, meter, Space, text } from "../shapes.ts";
import { SIZES, type Ink } from "../theme.ts";
import type { Ui, View } from "../ui.ts";
import { channelMarks, emptyState, numberWidth, progressOf, tabs } from "../widgets.ts";

const WIDTH = 640;
const ROW_HEIGHT = 72;
const TABS_HEIGHT = 44;
const PROGRESS = { width: 72, height: 6, track: "rgba(128, 128, 128, 0.4)" };

/** The channel list. The group from which a channel is chosen becomes the one that Up and Down go through. */
export class ChannelPicker implements View {
  private group: ChannelGroup = "all";
  private list = new List();

  constructor(private readonly ui: Ui) {
    this.showGroup(ui.model.settings.group);
  }

  press(key: Key): void {
    const { ui, channels } = this;
    if (key === "back") return ui.close();
    if (key === "left" || key === "right") {
      const next = (CHANNEL_GROUPS.indexOf(this.group) + (key === "left" ? -1 : 1)) % CHANNEL_GROUPS.length;
      return this.showGroup(CHANNEL_GROUPS.at(next) ?? "all");
    }
    const channel = channels[this.list.index];
    if (this.list.press(key, channels.length) || !channel) return;
    if (key === "yellow") ui.model.channels.toggle(channel, "favourite");
    if (key !== "ok") return;
    ui.model.change({ group: this.group });
    ui.watch(channel);
  }

  draw(): Shape[] {
    const { ui, channels, list } = this;
    const { words } = ui;
    const { shapes, body } = drawer(ui, WIDTH, { icon: ICONS.list, title: words.menu.channels }, [
      ["ok", words.actions.watch],
      ["sideways", words.actions.group],
      ["back", words.actions.close],
    ]);
    const space = new Space(body);
    const labels = CHANNEL_GROUPS.map((group) => words.channels.groups[group]);
    const strip = tabs(space.top(TABS_HEIGHT, 8), labels, CHANNEL_GROUPS.indexOf(this.group), false);
    const area = space.rest;
    if (channels.length === 0)
      return [...shapes, ...strip, ...emptyState(ui, area, ICONS.list, words.channels.empty[this.group])];

    const present = ui.model.schedule.present(list.scroll(channels, Math.floor(area.height / ROW_HEIGHT)));
    const numbers = numberWidth(channels, SIZES.body);
    const rows = list.draw(channels, { area, rowHeight: ROW_HEIGHT }, (channel, row, ink, inSight) => {
      const columns = new Space(inset(row, 0, 4));
      const watched = channel.id === ui.model.channel?.id;
      return [
        text(columns.left(numbers, 16), channel.number, SIZES.body, watched ? ink.accent : ink.dim, {
          ...BOLD,
          align: "right",
        }),
        ...this.describe(channel, present[inSight], columns.rest, ink),
      ];
    });
    return [...shapes, ...strip, ...rows];
  }

  private get channels(): readonly Channel[] {
    return this.ui.model.lineUp.members(this.group);
  }

  private showGroup(group: ChannelGroup): void {
    this.group = group;
    const watched = this.ui.model.channel?.id;
    this.list = new List(
      Math.max(
        0,
        this.channels.findIndex(({ id }) => id === watched),
      ),
    );
  }

  private describe(channel: Channel, programme: Programme | undefined, area: Rect, ink: Ink): Shape[] {
    const { say, model } = this.ui;
    const first = new Space(programme ? band(area, 0, 32) : area);
    const name = [
      ...channelMarks(first, channel, ink),
      text(first.rest, say.name(channel), SIZES.body, ink.text, BOLD),
    ];
    if (!programme) return name;
    const second = new Space(band(area, 32, 28));
    const bar = centred(second.right(PROGRESS.width, 16), PROGRESS.width, PROGRESS.height);
    return [
      ...name,
      text(second.rest, say.title(programme), SIZES.small, ink.dim),
      ...meter(bar, progressOf(programme, model.calendar.now), ink.accent, PROGRESS.track),
    ];
  }
}
