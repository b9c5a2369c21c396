import type { Key, Rect, Shape } from "../api.ts";
import { dialog, type Heading, type Hint } from "./frames.ts";
import { ICONS } from "./icons.ts";
import { List } from "./list.ts";
import { BOLD, icon, inset, RIGHT, Space, text } from "./shapes.ts";
import { COLOURS, SIZES } from "./theme.ts";
import type { Ui, View } from "./ui.ts";
import { lineHeight, textLines } from "./widgets.ts";

export interface MenuItem {
  readonly label: string;
  readonly icon?: string;
  /** What it is set to. */
  readonly value?: string;
  readonly checked?: boolean;
  choose(): void;
}

const ROW_HEIGHT = 56;
/** A value is measured in bold, whose spaces are narrower than its own. */
const VALUE_SLACK = 8;

/** A list of things to do or to choose. It starts on the first that is checked. */
export class Menu<Item extends MenuItem = MenuItem> {
  private readonly list: List;

  constructor(
    private readonly ui: Ui,
    readonly items: () => readonly Item[],
    start = items().findIndex(({ checked }) => checked),
  ) {
    this.list = new List(Math.max(0, start));
  }

  get focused(): Item | undefined {
    return this.items()[this.list.index];
  }

  press(key: Key): void {
    const count = this.items().length;
    if (key === "ok") this.focused?.choose();
    else if (key === "left" || key === "right") this.list.turnPage(key === "left" ? -1 : 1, count);
    else this.list.press(key, count);
  }

  draw(area: Rect, rowHeight = ROW_HEIGHT): Shape[] {
    return this.list.draw(this.items(), { area, rowHeight }, (item, row, ink) => {
      const space = new Space(row);
      const [valueWidth = 0] = item.value ? this.ui.measure([item.value], SIZES.small) : [];
      return [
        ...(item.icon ? [icon(space.left(30, 16), item.icon, 28, ink.dim)] : []),
        ...(item.checked ? [icon(space.right(30, 12), ICONS.check, 28, ink.accent)] : []),
        ...(item.value
          ? [
              text(
                space.right(Math.min(valueWidth + VALUE_SLACK, row.width / 2), 12),
                item.value,
                SIZES.small,
                ink.dim,
                RIGHT,
              ),
            ]
          : []),
        text(space.rest, item.label, SIZES.body, ink.text, BOLD),
      ];
    });
  }
}

export const menuHints = ({ words }: Ui): Hint[] => [
  ["ok", words.actions.select],
  ["back", words.actions.close],
];

export interface DialogContent extends Heading {
  readonly message?: string;
  readonly items: () => readonly MenuItem[];
  /** The item to start on, if not the first that is checked. */
  readonly start?: number;
}

const MESSAGE = { width: 560, lines: 5, gap: 16 };

/** A question, or a short menu, in the middle of the screen. */
export class MenuDialog implements View {
  readonly dialog = true;
  private readonly menu: Menu;

  constructor(
    private readonly ui: Ui,
    private readonly content: DialogContent,
  ) {
    this.menu = new Menu(ui, content.items, content.start);
  }

  press(key: Key): void {
    if (key === "back") this.ui.close();
    else this.menu.press(key);
  }

  draw(): Shape[] {
    const { ui, content } = this;
    const lines = content.message ? ui.wrap(content.message, SIZES.body, MESSAGE.width, MESSAGE.lines) : [];
    const messageHeight = lines.length && lines.length * lineHeight(SIZES.body) + MESSAGE.gap;
    const { shapes, body } = dialog(ui, messageHeight + content.items().length * ROW_HEIGHT, content, menuHints(ui));
    const space = new Space(body);
    const message = textLines(inset(space.top(messageHeight), 16, 0), lines, SIZES.body, COLOURS.dimText);
    return [...shapes, ...message, ...this.menu.draw(space.rest)];
  }
}
