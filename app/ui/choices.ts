// The settings that are a choice from a list, as the set-up and the settings page both offer them.
import {
  AREAS,
  ASPECT_MODES,
  DUAL_MONO_HALVES,
  LANGUAGES,
  LOUDNESS_MODES,
  SOUND_OUTPUTS,
  SOUND_ROLES,
} from "../api.ts";
import { AGE_LIMITS } from "../parental-lock.ts";
import { SCREEN_SHAPES } from "../picture/screen-shape.ts";
import { COUNTRIES, zonesOf } from "../scan/countries.ts";
import { CHARSETS, type Settings } from "../settings.ts";
import { canonicalLanguage } from "../sound/languages.ts";
import { WORDS } from "../text/words.ts";
import { MenuDialog, type MenuItem } from "./menu.ts";
import type { Ui } from "./ui.ts";

export type ChoiceName =
  | "language"
  | "country"
  | "timeZone"
  | "screenShape"
  | "aspectMode"
  | "charset"
  | "ageLimit"
  | "home"
  | "soundOutput"
  | "loudness"
  | "soundLanguage"
  | "soundRole"
  | "dualMono"
  | "subtitleLanguage";
type Option<Name extends ChoiceName> = readonly [value: Settings[Name], label: string];

const cityOf = (zone: string): string => zone.replace(/^.*\//, "").replaceAll("_", " ");

/** Those that are offered always. The ones on the air are added. */
const TRACK_LANGUAGES =
  "ara cat ces cym dan deu ell eng eus fin fra glg hun ita jpn kor nld nor pol por rus spa swe tur zho";

function languageOptions({ words, model }: Ui): (readonly [string | undefined, string])[] {
  const { sound, captions } = model.tracks;
  const { soundLanguage, subtitleLanguage, language } = model.settings;
  const onAir = [...sound.tracks, ...captions].map((track) => track.language);
  const codes = [...TRACK_LANGUAGES.split(" "), ...onAir, soundLanguage, subtitleLanguage];
  const distinct = new Set(codes.flatMap((code) => (code ? [canonicalLanguage(code)] : [])));
  return [[undefined, words.settings.automatic], ...model.host.ask.languageNames([...distinct], language)];
}

const OPTIONS: { readonly [Name in ChoiceName]: (ui: Ui) => Option<Name>[] } = {
  language: () => LANGUAGES.map((language) => [language, WORDS[language].languageName]),
  country: ({ words, model }) => [
    [undefined, words.settings.automatic],
    ...model.host.ask.countryNames(COUNTRIES, model.settings.language),
  ],
  timeZone: ({ words, model }) => [
    [undefined, words.settings.automatic],
    ...[...zonesOf(model.calendar.country), "UTC"].map((zone) => [zone, cityOf(zone)] as const),
  ],
  screenShape: ({ words: { settings } }) =>
    SCREEN_SHAPES.map((shape) => [shape, shape === "auto" ? settings.automatic : settings.shapes[shape]]),
  aspectMode: ({ words: { settings } }) =>
    ASPECT_MODES.map((mode) => [mode, mode === "auto" ? settings.automatic : settings.aspectModes[mode]]),
  charset: ({ words }) => [
    [undefined, words.settings.automatic],
    ...CHARSETS.map((charset) => [charset, charset.toUpperCase()] as const),
  ],
  soundOutput: ({ words, model }) =>
    SOUND_OUTPUTS.filter((output) => [...model.tracks.sound.outputs, model.settings.soundOutput].includes(output)).map(
      (output) => [output, words.tracks.outputs[output]],
    ),
  loudness: ({ words }) => LOUDNESS_MODES.map((mode) => [mode, words.tracks.loudnesses[mode]]),
  soundLanguage: languageOptions,
  subtitleLanguage: languageOptions,
  soundRole: ({ words }) => SOUND_ROLES.map((role) => [role, words.tracks.roles[role]]),
  dualMono: ({ words }) => DUAL_MONO_HALVES.map((half) => [half, words.tracks.halves[half]]),
  home: ({ words, say }) => [
    [undefined, words.alerts.settings.notSet],
    ...AREAS.map(({ name }) => [name, say.area(name)] as const),
  ],
  ageLimit: ({ words }) => [
    [undefined, words.settings.off],
    ...AGE_LIMITS.map((age) => [age, words.parental.fromAge(age)] as const),
  ],
};

/** What a setting is set to, in words. */
export function chosenLabel(ui: Ui, name: ChoiceName): string {
  const chosen = ui.model.settings[name];
  return OPTIONS[name](ui).find(([value]) => value === chosen)?.[1] ?? String(chosen);
}

export function choiceItems(ui: Ui, name: ChoiceName, then: () => void): MenuItem[] {
  const { model } = ui;
  return OPTIONS[name](ui).map(([value, label]) => ({
    label,
    checked: value === model.settings[name],
    choose() {
      const moved = name === "country" && value !== model.settings.country;
      model.change({ [name]: value, ...(moved && { timeZone: undefined }) });
      then();
    },
  }));
}

/** A row that shows a setting, and opens its choices. */
export function choice(ui: Ui, name: ChoiceName, icon: string, label: string): MenuItem {
  const items = (): MenuItem[] => choiceItems(ui, name, () => ui.close());
  return {
    icon,
    label,
    value: chosenLabel(ui, name),
    choose: () => ui.open(new MenuDialog(ui, { icon, title: label, items })),
  };
}
