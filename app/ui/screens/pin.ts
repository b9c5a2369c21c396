import type { Key, Shape } from "../../api.ts";
import { PIN_LENGTH } from "../../settings.ts";
import { CELLS_HEIGHT, digitCells } from "../digit-cells.ts";
import { dialog } from "../frames.ts";
import { ICONS } from "../icons.ts";
import { CENTRED, Space, text } from "../shapes.ts";
import { COLOURS, SIZES } from "../theme.ts";
import type { Ui, View } from "../ui.ts";

const MESSAGE_HEIGHT = 44;
const BODY_HEIGHT = CELLS_HEIGHT + MESSAGE_HEIGHT;

/** What becomes of a PIN that has been entered: the dialog asks again, or closes and something follows. */
type Verdict = { readonly title: string; readonly complaint?: string } | (() => void);

/** Takes four digits from the number keys, or from a wheel that Up and Down turn. */
class PinDialog implements View {
  readonly dialog = true;
  private digits = "";
  private wheel = 0;
  private complaint = "";

  constructor(
    private readonly ui: Ui,
    private title: string,
    private readonly judge: (pin: string) => Verdict,
  ) {}

  press(key: Key): void {
    if (key === "back") this.ui.close();
    else if (key === "left") this.digits = this.digits.slice(0, -1);
    else if (key === "up" || key === "down") this.wheel = (this.wheel + (key === "up" ? 1 : 9)) % 10;
    else if (key === "ok" || key === "right") this.add(String(this.wheel));
    else if (/^\d$/.test(key)) this.add(key);
  }

  draw(): Shape[] {
    const { ui, digits } = this;
    const { actions, parental } = ui.words;
    const { shapes, body } = dialog(ui, BODY_HEIGHT, { icon: ICONS.lock, title: this.title }, [
      ["upDown", actions.digit],
      ["ok", actions.select],
      ["back", actions.cancel],
    ]);
    const space = new Space(body);
    const message = space.bottom(MESSAGE_HEIGHT);
    const cells = digitCells(space.rest, PIN_LENGTH, digits, String(this.wheel), true);
    const complaint = ui.model.lock.paused ? parental.paused : this.complaint;
    return [...shapes, ...cells, text(message, complaint, SIZES.body, COLOURS.bad, CENTRED)];
  }

  private add(digit: string): void {
    this.digits += digit;
    this.wheel = 0;
    this.complaint = "";
    if (this.digits.length < PIN_LENGTH) return;
    const verdict = this.judge(this.digits);
    this.digits = "";
    if (typeof verdict === "object") {
      ({ title: this.title, complaint: this.complaint = "" } = verdict);
      return;
    }
    this.ui.close();
    verdict();
  }
}

export function askForPin(ui: Ui, then: () => void): void {
  const { enter, wrong } = ui.words.parental;
  ui.open(new PinDialog(ui, enter, (pin) => (ui.model.lock.accepts(pin) ? then : { title: enter, complaint: wrong })));
}

export function choosePin(ui: Ui, then?: () => void): void {
  const { choose, repeat, mismatch } = ui.words.parental;
  let first: string | undefined;
  const judge = (pin: string): Verdict => {
    const earlier = first;
    first = earlier === undefined ? pin : undefined;
    if (earlier === undefined) return { title: repeat };
    if (earlier !== pin) return { title: choose, complaint: mismatch };
    return () => {
      ui.model.change({ pin });
      then?.();
    };
  };
  ui.open(new PinDialog(ui, choose, judge));
}

/** For what only a parent may do. If there is no PIN yet, one is chosen first. */
export function withPin(ui: Ui, then: () => void): void {
  if (ui.model.lock.inForce) askForPin(ui, then);
  else choosePin(ui, then);
}
