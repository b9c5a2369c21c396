import type { Key, Shape } from "../../api.ts";
import { zonesOf } from "../../scan/countries.ts";
import { choiceItems } from "../choices.ts";
import { drawer } from "../frames.ts";
import { ICONS } from "../icons.ts";
import { Menu, type MenuItem } from "../menu.ts";
import { shapeCheck } from "../shape-check.ts";
import { BOLD, box, centred, inset, Space, text } from "../shapes.ts";
import { COLOURS, SIZES } from "../theme.ts";
import type { Ui, View } from "../ui.ts";
import { paragraph } from "../widgets.ts";
import { ScanPage } from "./scan.ts";

const STEPS = ["language", "country", "timeZone", "screenShape", "scan"] as const;
type Step = (typeof STEPS)[number];

const WIDTH = 620;
const ROW_HEIGHT = 54;
const STEP_BAR = { width: 44, height: 6, gap: 8 };

/** The questions of the first run, ending in a scan. Whatever way it is left, it does not come again. */
export class SetUp implements View {
  private index = 0;
  private menu: Menu;

  constructor(private readonly ui: Ui) {
    this.menu = new Menu(ui, () => this.items());
  }

  press(key: Key): void {
    if (key !== "back") this.menu.press(key);
    else if (this.index > 0) this.goTo(this.index - 1);
    else this.ui.close();
  }

  closed(): void {
    this.ui.model.change({ setUp: true });
  }

  draw(): Shape[] {
    const { ui, step, index } = this;
    const { setUp, actions, settings } = ui.words;
    const { shapes, body } = drawer(ui, WIDTH, { icon: ICONS.aerial, title: setUp.title }, [
      ["ok", actions.select],
      ...(step === "country" ? [["sideways", actions.page] as const] : []),
      ["back", index === 0 ? actions.skip : actions.previous],
    ]);
    const space = new Space(body);
    const progress = new Space(inset(space.top(30, 4), 16, 0));
    const bars = this.steps.map((_, other) => {
      const bar = centred(progress.left(STEP_BAR.width, STEP_BAR.gap), STEP_BAR.width, STEP_BAR.height);
      return box(bar, other <= index ? COLOURS.accent : COLOURS.track, STEP_BAR.height / 2);
    });
    const heading = [
      text(inset(progress.rest, 8, 0), setUp.step(index + 1, this.steps.length), SIZES.small, COLOURS.dimText),
      text(inset(space.top(56, 8), 16, 0), setUp[step], 30, COLOURS.text, BOLD),
    ];
    const aside = new Space(
      inset(step === "screenShape" || step === "scan" ? space.bottom(200) : space.bottom(0), 16, 20),
    );
    const check = step === "screenShape" ? shapeCheck(aside.left(230, 20)) : [];
    const help = step === "screenShape" ? settings.screenShape.help : step === "scan" ? setUp.scanHelp : "";
    return [
      ...shapes,
      ...bars,
      ...heading,
      ...this.menu.draw(space.rest, ROW_HEIGHT),
      ...check,
      ...(help ? paragraph(ui, aside.rest, help, 24, COLOURS.dimText) : []),
    ];
  }

  /** Only some countries have a choice of time zones. */
  private get steps(): Step[] {
    return STEPS.filter((step) => step !== "timeZone" || zonesOf(this.ui.model.settings.country).length > 0);
  }

  private get step(): Step {
    return this.steps[this.index] ?? "scan";
  }

  private goTo(index: number): void {
    this.index = index;
    this.menu = new Menu(this.ui, () => this.items());
  }

  private items(): MenuItem[] {
    const { ui, step } = this;
    if (step !== "scan") return choiceItems(ui, step, () => this.goTo(this.index + 1));
    const scan = (): void => {
      ui.close();
      ui.open(new ScanPage(ui));
    };
    return [
      { icon: ICONS.search, label: ui.words.setUp.start, choose: scan },
      { icon: ICONS.clock, label: ui.words.setUp.later, choose: () => ui.close() },
    ];
  }
}
