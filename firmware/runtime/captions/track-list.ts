import type { CaptionTrackInfo } from "../../../app/api/captions.ts";

/** In order of preference. The digital service of ATSC is better than line 21, and DVB's bitmaps than teletext. */
const KINDS = ["service", "cc", "arib", "dvb", "teletext", "superimpose"] as const;
export type TrackKind = (typeof KINDS)[number];

export interface TrackName {
  readonly kind: TrackKind;
  /** For teletext, the page: 0x888. */
  readonly number: number;
  /** Counts from 0 among the service's streams of this kind, where each has the same numbers. */
  readonly stream?: number;
}

export interface TrackDescription extends TrackName {
  readonly language?: string | undefined;
  readonly hardOfHearing?: boolean;
}

export function trackId({ kind, number, stream = 0 }: TrackName): string {
  return `${kind}${number.toString(kind === "teletext" ? 16 : 10)}${stream > 0 ? `-${stream + 1}` : ""}`;
}

export function tidyLanguage(code: string | undefined): string | undefined {
  return code !== undefined && /^[a-z]{3}$/i.test(code) ? code.toLowerCase() : undefined;
}

/** The tracks that the tables declare, and those that turn up in the data. */
export class TrackList {
  private declared: readonly TrackDescription[] = [];
  private readonly found = new Map<string, TrackDescription>();
  private readonly seen = new Set<string>();
  private spokenLanguage: string | undefined;

  declare(tracks: readonly TrackDescription[], spokenLanguage: string | undefined): void {
    this.declared = tracks;
    this.spokenLanguage = tidyLanguage(spokenLanguage);
  }

  /** Returns whether this is news. */
  describe(track: TrackDescription): boolean {
    const known = this.found.get(trackId(track));
    this.found.set(trackId(track), track);
    return !known || known.language !== track.language;
  }

  /** Likewise. */
  markSeen(track: TrackName): boolean {
    const id = trackId(track);
    if (this.seen.has(id)) return false;
    this.seen.add(id);
    if (!this.found.has(id)) this.found.set(id, track);
    return true;
  }

  /** Forgets what the data showed of the tracks that `gone` picks, and returns their ids. */
  forget(gone: (track: TrackName) => boolean): string[] {
    const ids = [...this.found].filter(([, track]) => gone(track)).map(([id]) => id);
    for (const id of ids) {
      this.found.delete(id);
      this.seen.delete(id);
    }
    return ids;
  }

  get tracks(): CaptionTrackInfo[] {
    const merged = new Map<string, TrackDescription>();
    const byNumber = [...this.found.values()].sort((a, b) => a.number - b.number);
    for (const track of [...this.declared, ...byNumber])
      merged.set(trackId(track), { ...track, ...merged.get(trackId(track)) });
    return [...merged.values()]
      .sort((a, b) => this.demerits(a) - this.demerits(b))
      .map((track) => ({
        id: trackId(track),
        language: tidyLanguage(track.language),
        hardOfHearing: track.hardOfHearing ?? false,
        seen: this.seen.has(trackId(track)),
      }));
  }

  /** Each fault outweighs all that follow it. */
  private demerits(track: TrackDescription): number {
    const { kind, number, hardOfHearing = false } = track;
    const language = tidyLanguage(track.language) ?? this.spokenLanguage;
    const numbered = kind !== "teletext" && kind !== "dvb";
    const faults = [
      kind === "superimpose",
      !this.seen.has(trackId(track)),
      numbered ? number !== 1 : language !== (this.spokenLanguage ?? language),
      hardOfHearing,
    ];
    return faults.reduce((sum, fault) => 2 * sum + Number(fault), 0) * KINDS.length + KINDS.indexOf(kind);
  }
}
