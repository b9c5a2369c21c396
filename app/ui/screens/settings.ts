import type { Key, Shape } from "../../api.ts";
import { choice, type ChoiceName } from "../choices.ts";
import { page, preview } from "../frames.ts";
import { ICONS } from "../icons.ts";
import { Menu, MenuDialog, menuHints, type MenuItem } from "../menu.ts";
import { shapeCheck } from "../shape-check.ts";
import { Space } from "../shapes.ts";
import { COLOURS } from "../theme.ts";
import type { Ui, View } from "../ui.ts";
import { paragraph } from "../widgets.ts";
import { openAlertSettings } from "./alert-settings.ts";
import { Organiser } from "./organiser.ts";
import { choosePin, withPin } from "./pin.ts";
import { ScanPage } from "./scan.ts";

const SIDE_SHARE = 0.33;
const HELP_SIZE = 24;

interface Entry extends MenuItem {
  readonly help: string;
}

function openParental(ui: Ui): void {
  const { parental, settings } = ui.words;
  const remove = (): void => {
    ui.model.change({ pin: undefined, ageLimit: undefined });
    ui.close();
  };
  const items = (): MenuItem[] => [
    choice(ui, "ageLimit", ICONS.warning, parental.ageLimit),
    { icon: ICONS.key, label: parental.change, choose: () => choosePin(ui) },
    { icon: ICONS.cross, label: parental.remove, choose: remove },
  ];
  ui.open(new MenuDialog(ui, { icon: ICONS.lock, title: settings.parental.label, items }));
}

function entries(ui: Ui): Entry[] {
  const { settings, channels, alerts } = ui.words;
  const chooser = (name: Extract<ChoiceName, keyof typeof settings>, icon: string): Entry => ({
    ...choice(ui, name, icon, settings[name].label),
    help: settings[name].help,
  });
  return [
    { ...settings.scan, icon: ICONS.aerial, choose: () => ui.open(new ScanPage(ui)) },
    { ...settings.edit, label: channels.edit, icon: ICONS.list, choose: () => ui.open(new Organiser(ui)) },
    chooser("language", ICONS.speech),
    chooser("country", ICONS.globe),
    chooser("timeZone", ICONS.clock),
    chooser("screenShape", ICONS.screen),
    chooser("aspectMode", ICONS.frame),
    chooser("charset", ICONS.letters),
    {
      ...settings.parental,
      icon: ICONS.lock,
      value: ui.model.lock.inForce ? settings.on : settings.off,
      choose: () => withPin(ui, () => openParental(ui)),
    },
    {
      label: alerts.settings.label,
      help: alerts.settings.help,
      icon: ICONS.warning,
      choose: () => openAlertSettings(ui),
    },
  ];
}

export class SettingsPage implements View {
  private readonly menu: Menu<Entry>;

  constructor(private readonly ui: Ui) {
    this.menu = new Menu(ui, () => entries(ui));
  }

  press(key: Key): void {
    if (key === "back" || key === "left") this.ui.close();
    else this.menu.press(key === "right" ? "ok" : key);
  }

  draw(): Shape[] {
    const { ui, menu } = this;
    const { shapes, body } = page(ui, { icon: ICONS.settings, title: ui.words.menu.settings }, menuHints(ui));
    const space = new Space(body);
    const side = new Space(space.right(body.width * SIDE_SHARE, 32));
    const picture = side.top((side.rest.width * ui.area.height) / ui.area.width, 20);
    const rows = menu.draw(space.rest);
    const { focused } = menu;
    return [
      ...shapes,
      ...rows,
      ...(focused?.icon === ICONS.screen ? shapeCheck(picture) : preview(ui, picture)),
      ...paragraph(ui, side.rest, focused?.help ?? "", HELP_SIZE, COLOURS.dimText),
    ];
  }
}
