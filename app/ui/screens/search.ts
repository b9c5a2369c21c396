import type { Key, Shape } from "../../api.ts";
import type { Showing } from "../../guide/schedule.ts";
import { page } from "../frames.ts";
import { ICONS } from "../icons.ts";
import { Keyboard } from "../keyboard.ts";
import { List } from "../list.ts";
import { BOLD, box, inset, Space, text } from "../shapes.ts";
import { SHOWING_ROW_HEIGHT, showingRow } from "../showing-row.ts";
import { COLOURS, SIZES } from "../theme.ts";
import type { Ui, View } from "../ui.ts";
import { emptyState } from "../widgets.ts";
import { Details } from "./details.ts";

const KEYBOARD_SHARE = 0.46;
const FIELD_HEIGHT = 68;

/** Finds programmes by their titles, as the letters are typed. */
export class Search implements View {
  private readonly keyboard: Keyboard;
  private list = new List();
  private inResults = false;
  private found: { readonly key: string; readonly showings: readonly Showing[] } | undefined;

  constructor(private readonly ui: Ui) {
    this.keyboard = Keyboard.forLanguage(ui.model.settings.language);
  }

  press(key: Key): void {
    const { ui, keyboard, results } = this;
    if (!this.inResults) {
      if (key === "back") ui.close();
      else if (key === "right" && keyboard.atRightEdge && results.length > 0) this.inResults = true;
      else keyboard.press(key);
      this.list = new List();
      return;
    }
    const showing = results[this.list.index];
    if (key === "back" || key === "left") this.inResults = false;
    else if ((key === "ok" || key === "info") && showing) ui.open(new Details(ui, showing));
    else this.list.press(key, results.length);
  }

  draw(): Shape[] {
    const { ui, keyboard, results, inResults } = this;
    const { words } = ui;
    const { shapes, body } = page(ui, { icon: ICONS.search, title: words.menu.search }, [
      ["ok", inResults ? words.actions.details : words.actions.type],
      ["back", inResults ? words.actions.previous : words.actions.close],
    ]);
    const space = new Space(body);
    const left = new Space(space.left(body.width * KEYBOARD_SHARE, 32));
    const field = left.top(FIELD_HEIGHT, 20);
    const typed = keyboard.text !== "";
    const layout = { area: space.rest, rowHeight: SHOWING_ROW_HEIGHT, active: inResults };
    return [
      ...shapes,
      { ...box(field, COLOURS.well, 12), outline: inResults ? COLOURS.edge : COLOURS.accent },
      typed
        ? text(inset(field, 20, 0), `${keyboard.text}_`, SIZES.heading, COLOURS.text, BOLD)
        : text(inset(field, 20, 0), words.search.prompt, SIZES.body, COLOURS.faintText),
      ...keyboard.draw(left.rest, words, !inResults),
      ...(results.length > 0
        ? this.list.draw(results, layout, (showing, row, ink) => showingRow(ui, showing, row, ink))
        : emptyState(ui, space.rest, ICONS.search, typed ? words.search.nothing : words.search.hint)),
    ];
  }

  /** They follow the guide's news, except while the viewer is among them. */
  private get results(): readonly Showing[] {
    const { schedule, lineUp } = this.ui.model;
    const words = this.keyboard.text.trim();
    const key = `${schedule.revision} ${words}`;
    if (!this.found || (this.found.key !== key && !this.inResults)) {
      this.found = { key, showings: words === "" ? [] : schedule.search(lineUp.members("all"), words) };
    }
    return this.found.showings;
  }
}
