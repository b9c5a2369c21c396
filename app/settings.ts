import {
  AREAS,
  ASPECT_MODES,
  DEFAULT_SOUND_CHOICE,
  DOCUMENTS,
  DUAL_MONO_HALVES,
  LANGUAGES,
  LOUDNESS_MODES,
  SOUND_OUTPUTS,
  SOUND_ROLES,
  type AspectMode,
  type ChannelRef,
  type DualMonoHalf,
  type Language,
  type LoudnessMode,
  type SoundOutput,
  type SoundRole,
} from "./api.ts";
import { tuningOf } from "./channels/channel-list.ts";
import { CHANNEL_GROUPS, type ChannelGroup } from "./channels/line-up.ts";
import { choiceOf, fieldsOf, numberOf, parseFields, textOf } from "./fields.ts";
import { SCREEN_SHAPES, type ScreenShape } from "./picture/screen-shape.ts";
import { MAX_VOLUME } from "./sound/volume.ts";

export const PIN_LENGTH = 4;
/** For text that does not name its table. */
export const CHARSETS = [1, 2, 5, 7, 9, 13, 15].map((part) => `iso-8859-${part}`).concat("utf-8");

/** What is absent is taken from the broadcast, or is off. */
export interface Settings {
  readonly volume: number;
  readonly muted: boolean;
  readonly channel?: ChannelRef;
  /** The channels that Up and Down go through. */
  readonly group: ChannelGroup;
  /** The first-run set-up is behind us. */
  readonly setUp: boolean;
  readonly language: Language;
  readonly country?: string;
  readonly timeZone?: string;
  readonly charset?: string;
  readonly screenShape: ScreenShape;
  readonly aspectMode: AspectMode;
  readonly soundOutput: SoundOutput;
  readonly loudness: LoudnessMode;
  /** These two are ISO 639-2 codes. */
  readonly soundLanguage?: string;
  readonly subtitleLanguage?: string;
  readonly soundRole: SoundRole;
  readonly dualMono: DualMonoHalf;
  readonly subtitles: boolean;
  /** Subtitles that also tell of sounds come first. */
  readonly hardOfHearing: boolean;
  readonly pin?: string;
  /** Programmes rated for this age or above need the PIN. */
  readonly ageLimit?: number;
  /** The name of one of `AREAS`. */
  readonly home?: string;
  /** The viewer's area in emergency broadcasts, outside Japan. */
  readonly areaCode?: number;
  readonly showTests: boolean;
  /** The tuner stays on in standby. */
  readonly standbyWarnings: boolean;
}

function channelOf(value: unknown): ChannelRef | undefined {
  const fields = fieldsOf(value);
  const multiplex = numberOf(fields.multiplex) ?? tuningOf(fields.multiplex);
  const serviceId = numberOf(fields.serviceId);
  return multiplex === undefined || serviceId === undefined ? undefined : { multiplex, serviceId };
}

/** Someone who edits the file may leave out the quotes, or type spaces or full-width characters. */
const matching = (value: unknown, form: RegExp): string | undefined =>
  form.exec(
    String(textOf(value) ?? numberOf(value) ?? "")
      .normalize("NFKC")
      .trim(),
  )?.[0];
const languageCodeOf = (value: unknown): string | undefined => matching(value, /^[a-z]{3}$/i)?.toLowerCase();

/** Version 1 had only the volume, the mute and the channel, and comes from a box that is in use. */
export function loadSettings(text: string | undefined): Settings {
  const fields = parseFields(text);
  return {
    volume: Math.max(0, Math.min(Math.round(numberOf(fields.volume) ?? MAX_VOLUME), MAX_VOLUME)),
    muted: fields.muted === true,
    channel: channelOf(fields.channel),
    group: choiceOf(CHANNEL_GROUPS, fields.group) ?? "all",
    setUp: fields.setUp === true || fields.version === 1,
    language: choiceOf(LANGUAGES, fields.language) ?? "en",
    country: matching(fields.country, /^[a-z]{2}$/i)?.toUpperCase(),
    timeZone: textOf(fields.timeZone),
    charset: choiceOf(CHARSETS, fields.charset),
    screenShape: choiceOf(SCREEN_SHAPES, fields.screenShape) ?? "auto",
    aspectMode: choiceOf(ASPECT_MODES, fields.aspectMode) ?? "auto",
    soundOutput: choiceOf(SOUND_OUTPUTS, fields.soundOutput) ?? DEFAULT_SOUND_CHOICE.output,
    loudness: choiceOf(LOUDNESS_MODES, fields.loudness) ?? DEFAULT_SOUND_CHOICE.loudness,
    soundLanguage: languageCodeOf(fields.soundLanguage),
    subtitleLanguage: languageCodeOf(fields.subtitleLanguage),
    soundRole: choiceOf(SOUND_ROLES, fields.soundRole) ?? "main",
    dualMono: choiceOf(DUAL_MONO_HALVES, fields.dualMono) ?? DEFAULT_SOUND_CHOICE.dualMono,
    subtitles: fields.subtitles === true,
    hardOfHearing: fields.hardOfHearing === true,
    pin: matching(fields.pin, new RegExp(`^\\d{${PIN_LENGTH}}$`)),
    ageLimit: numberOf(fields.ageLimit),
    home: AREAS.find(({ name }) => name.toLowerCase() === textOf(fields.home)?.toLowerCase())?.name,
    areaCode: numberOf(fields.areaCode),
    showTests: fields.showTests === true,
    standbyWarnings: fields.standbyWarnings !== false,
  };
}

export function saveSettings(settings: Settings): string {
  return `${JSON.stringify({ version: DOCUMENTS.settings.version, ...settings }, undefined, 2)}\n`;
}
