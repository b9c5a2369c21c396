import type { CaptionTrackInfo, OfferedTrack, SoundChoice, SoundOffer } from "./api.ts";
import type { Settings } from "./settings.ts";
import { currentStep, nextStep, soundChoice, type SoundPreferences, type SoundStep } from "./sound/choice.ts";
import { canonicalLanguage } from "./sound/languages.ts";

const MENU_LANGUAGES = { en: "eng", ja: "jpn", es: "spa", pt: "por" } as const;

/** Which sound and which subtitles: what the viewer has picked for this channel, or else what the settings prefer. */
export class Tracks {
  sound: SoundOffer = { tracks: [], outputs: [] };
  captions: readonly CaptionTrackInfo[] = [];
  pickedSound: SoundStep | undefined;
  private pickedCaptions: string | undefined;

  constructor(
    private readonly settings: () => Settings,
    private readonly change: (changes: Partial<Settings>) => void,
  ) {}

  get soundStep(): SoundStep | undefined {
    return currentStep(...this.soundQuestion);
  }

  get soundChoice(): SoundChoice {
    return soundChoice(...this.soundQuestion);
  }

  /** Undefined if subtitles are off, or there are none. */
  get captionTrack(): CaptionTrackInfo | undefined {
    const { subtitles, subtitleLanguage, hardOfHearing } = this.settings();
    if (!subtitles) return undefined;
    const wanted = this.languages(subtitleLanguage);
    const rank = ({ id, language = "", ...track }: CaptionTrackInfo): number => {
      const place = wanted.indexOf(canonicalLanguage(language));
      const languageRank = place < 0 ? wanted.length : place;
      return id === this.pickedCaptions ? -1 : 2 * languageRank + Number(hardOfHearing && !track.hardOfHearing);
    };
    return this.captions.reduce<CaptionTrackInfo | undefined>(
      (best, track) => (best && rank(best) <= rank(track) ? best : track),
      undefined,
    );
  }

  channelChanged(): void {
    this.pickedSound = this.pickedCaptions = undefined;
  }

  nextSound(): void {
    this.pickedSound = nextStep(...this.soundQuestion);
  }

  /** Undefined turns subtitles off. */
  pickCaptions(track: CaptionTrackInfo | undefined): void {
    this.pickedCaptions = track?.id;
    this.change({ subtitles: track !== undefined });
  }

  /** On with the preferred track, then each of the others, then off. */
  nextCaptions(): void {
    const { captions, captionTrack: current } = this;
    if (!this.settings().subtitles) return this.change({ subtitles: true });
    this.pickedCaptions = undefined;
    const first = this.captionTrack;
    const next = current && captions[(captions.indexOf(current) + 1) % captions.length];
    this.pickCaptions(next === first ? undefined : next);
  }

  private get soundQuestion(): [readonly OfferedTrack[], SoundPreferences, SoundStep | undefined] {
    const { soundLanguage, soundRole: role, dualMono, soundOutput: output, loudness } = this.settings();
    const preferences = { languages: this.languages(soundLanguage), role, dualMono, output, loudness };
    return [this.sound.tracks, preferences, this.pickedSound];
  }

  /** The language of the menus counts only once the viewer has been asked for it. */
  private languages(chosen: string | undefined): string[] {
    const { setUp, language } = this.settings();
    return [...(chosen ? [canonicalLanguage(chosen)] : []), ...(setUp ? [MENU_LANGUAGES[language]] : [])];
  }
}
