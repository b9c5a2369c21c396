// Sound and subtitles: their keys, and their menu.
import type { CaptionTrackInfo } from "../../api.ts";
import { soundSteps, type SoundStep } from "../../sound/choice.ts";
import { dotted } from "../../text/phrases.ts";
import { choice } from "../choices.ts";
import { ICONS } from "../icons.ts";
import { MenuDialog, type MenuItem } from "../menu.ts";
import type { Ui } from "../ui.ts";

function languageName({ model }: Ui, code: string | undefined): string | undefined {
  return code && model.host.ask.languageNames([code], model.settings.language)[0]?.[1];
}

function soundLabel(ui: Ui, step: SoundStep | undefined): string {
  const { tracks: words } = ui.words;
  if (!step) return words.none;
  const { track, half, language } = step;
  const { tracks } = ui.model.tracks.sound;
  return dotted(
    tracks.length > 1 && String(tracks.indexOf(track) + 1),
    languageName(ui, language),
    half && words.halves[half],
    track.role !== "main" && words.roles[track.role],
    !half && track.codec,
  );
}

/** Such as "CC1" or "888", which viewers know from other televisions. */
function captionNumber(id: string): string {
  return id
    .replace(/^cc/, "CC")
    .replace(/^service/, "CS")
    .replace(/^[a-z]+/, "");
}

function captionLabel(ui: Ui, track: CaptionTrackInfo | undefined): string {
  const { words, model } = ui;
  if (!track) return model.settings.subtitles ? words.tracks.whenSent : words.settings.off;
  const language = languageName(ui, track.language);
  return dotted(
    (model.tracks.captions.length > 1 || !language) && captionNumber(track.id),
    language,
    track.hardOfHearing && words.tracks.hardOfHearing,
  );
}

export function pressAudio(ui: Ui): void {
  const { tracks } = ui.model;
  tracks.nextSound();
  ui.toast(`${ui.words.tracks.sound}: ${soundLabel(ui, tracks.soundStep)}`);
}

export function pressSubtitle(ui: Ui): void {
  const { tracks } = ui.model;
  tracks.nextCaptions();
  // The banner would cover them.
  ui.hide("banner");
  ui.toast(`${ui.words.tracks.subtitles}: ${captionLabel(ui, tracks.captionTrack)}`);
}

/** A row that opens a list, which closes when something is picked from it. */
function picker(ui: Ui, row: { icon: string; label: string; value: string }, options: () => MenuItem[]): MenuItem {
  const closing = (item: MenuItem): MenuItem => ({
    ...item,
    choose() {
      item.choose();
      ui.close();
    },
  });
  const items = (): MenuItem[] => options().map(closing);
  return { ...row, choose: () => ui.open(new MenuDialog(ui, { icon: row.icon, title: row.label, items })) };
}

function soundOptions(ui: Ui): MenuItem[] {
  const { tracks } = ui.model;
  const { soundStep: current } = tracks;
  return (current ? soundSteps(tracks.sound.tracks) : [undefined]).map((step) => ({
    label: soundLabel(ui, step),
    checked: step?.track === current?.track && step?.half === current?.half,
    choose: () => (tracks.pickedSound = step),
  }));
}

function captionOptions(ui: Ui): MenuItem[] {
  const { model, words } = ui;
  const { tracks, settings } = model;
  const offered = tracks.captions.map((track) => ({
    label: captionLabel(ui, track),
    checked: track === tracks.captionTrack,
    choose: () => tracks.pickCaptions(track),
  }));
  const on = {
    label: words.tracks.whenSent,
    checked: settings.subtitles,
    choose: () => model.change({ subtitles: true }),
  };
  const off = { label: words.settings.off, checked: !settings.subtitles, choose: () => tracks.pickCaptions(undefined) };
  return [off, ...(offered.length > 0 ? offered : [on])];
}

function entries(ui: Ui): MenuItem[] {
  const { model, words } = ui;
  const { tracks, settings } = model;
  const say = words.tracks;
  return [
    picker(ui, { icon: ICONS.speaker, label: say.sound, value: soundLabel(ui, tracks.soundStep) }, () =>
      soundOptions(ui),
    ),
    picker(ui, { icon: ICONS.subtitles, label: say.subtitles, value: captionLabel(ui, tracks.captionTrack) }, () =>
      captionOptions(ui),
    ),
    choice(ui, "soundOutput", ICONS.music, say.output),
    choice(ui, "loudness", ICONS.signal, say.loudness),
    choice(ui, "soundLanguage", ICONS.speech, say.soundLanguage),
    choice(ui, "soundRole", ICONS.info, say.role),
    choice(ui, "dualMono", ICONS.sideways, say.dualMono),
    choice(ui, "subtitleLanguage", ICONS.letters, say.subtitleLanguage),
    {
      icon: ICONS.muted,
      label: say.hardOfHearing,
      value: settings.hardOfHearing ? words.settings.on : words.settings.off,
      choose: () => model.change({ hardOfHearing: !settings.hardOfHearing }),
    },
  ];
}

export function openTracks(ui: Ui): void {
  ui.open(new MenuDialog(ui, { icon: ICONS.speaker, title: ui.words.menu.tracks, items: () => entries(ui) }));
}
