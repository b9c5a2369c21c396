import { areaCodeText, type Key, type Shape } from "../../api.ts";
import { choice } from "../choices.ts";
import { CELLS_HEIGHT, digitCells } from "../digit-cells.ts";
import { dialog } from "../frames.ts";
import { ICONS } from "../icons.ts";
import { MenuDialog, type MenuItem } from "../menu.ts";
import type { Ui, View } from "../ui.ts";

const CODE_DIGITS = 3;
const HEX = 16;

/** Takes an area code as three hexadecimal digits. 000 clears it. */
class AreaCodeDialog implements View {
  readonly dialog = true;
  private digits = "";
  private wheel = 0;

  constructor(private readonly ui: Ui) {}

  press(key: Key): void {
    if (key === "back") this.ui.close();
    else if (key === "left") this.digits = this.digits.slice(0, -1);
    else if (key === "up" || key === "down") this.wheel = (this.wheel + (key === "up" ? 1 : HEX - 1)) % HEX;
    else if (key === "ok" || key === "right") this.add(this.wheelDigit);
    else if (/^\d$/.test(key)) this.add(key);
  }

  draw(): Shape[] {
    const { actions, alerts } = this.ui.words;
    const { shapes, body } = dialog(this.ui, CELLS_HEIGHT, { icon: ICONS.globe, title: alerts.settings.areaCode }, [
      ["upDown", actions.digit],
      ["ok", actions.select],
      ["back", actions.cancel],
    ]);
    return [...shapes, ...digitCells(body, CODE_DIGITS, this.digits, this.wheelDigit, false)];
  }

  private get wheelDigit(): string {
    return this.wheel.toString(HEX).toUpperCase();
  }

  private add(digit: string): void {
    this.digits += digit;
    this.wheel = 0;
    if (this.digits.length < CODE_DIGITS) return;
    this.ui.model.change({ areaCode: parseInt(this.digits, HEX) || undefined });
    this.ui.close();
  }
}

function entries(ui: Ui): MenuItem[] {
  const { model, words } = ui;
  const { settings } = words.alerts;
  const { areaCode } = model.settings;
  const toggle = (name: "showTests" | "standbyWarnings", icon: string, label: string): MenuItem => ({
    icon,
    label,
    value: model.settings[name] ? words.settings.on : words.settings.off,
    choose: () => model.change({ [name]: !model.settings[name] }),
  });
  return [
    choice(ui, "home", ICONS.home, settings.home),
    {
      icon: ICONS.globe,
      label: settings.areaCode,
      value: areaCode === undefined ? settings.notSet : areaCodeText(areaCode),
      choose: () => ui.open(new AreaCodeDialog(ui)),
    },
    toggle("showTests", ICONS.bell, settings.showTests),
    toggle("standbyWarnings", ICONS.power, settings.standby),
  ];
}

export function openAlertSettings(ui: Ui): void {
  const { settings } = ui.words.alerts;
  const { hearing } = ui.model.alerts;
  const message = [hearing && settings[hearing], settings.uncertified].filter(Boolean).join("\n");
  ui.open(new MenuDialog(ui, { icon: ICONS.warning, title: settings.label, message, items: () => entries(ui) }));
}
