// What to listen to: from the viewer's preferences, or by the audio key.
import type { DualMonoHalf, LoudnessMode, OfferedTrack, SoundChoice, SoundOutput, SoundRole } from "../api/sound.ts";
import { canonicalLanguage } from "./languages.ts";

export interface SoundPreferences {
  /** ISO 639-2 codes, best first. */
  readonly languages: readonly string[];
  /** `main`, unless the viewer wants description or the like wherever it is on offer. */
  readonly role: SoundRole;
  /** For dual mono whose languages do not settle it. */
  readonly dualMono: DualMonoHalf;
  readonly output: SoundOutput;
  readonly loudness: LoudnessMode;
}

/** A stop of the audio key: a track, or one way to hear a dual-mono track. */
export interface SoundStep {
  readonly track: OfferedTrack;
  /** Absent unless the track is dual mono. */
  readonly half?: DualMonoHalf;
  /** Absent for both halves at once. */
  readonly language?: string;
}

/** In the order of the audio key. */
export function soundSteps(tracks: readonly OfferedTrack[]): SoundStep[] {
  return tracks.flatMap((track): SoundStep[] => {
    if (!track.dualMono) return [{ track, language: track.language }];
    return [
      { track, half: "main", language: track.language },
      { track, half: "sub", language: track.subLanguage },
      { track, half: "both" },
    ];
  });
}

/** Lower is better, and an earlier number counts before a later. */
function rank({ track, half, language }: SoundStep, { languages, role, dualMono }: SoundPreferences): number[] {
  const place = language === undefined ? -1 : languages.map(canonicalLanguage).indexOf(canonicalLanguage(language));
  const unwanted = track.role !== role && track.role !== "main";
  // A description that names no language of its own, or one of the private codes, is in that of the programme.
  const anyLanguage = track.role === role && role !== "main" && (language === undefined || /^q[a-t]/.test(language));
  return [
    Number(unwanted),
    anyLanguage ? 0 : place < 0 ? languages.length : place,
    Number(track.role !== role),
    Number(half !== undefined && half !== dualMono && dualMono !== "main"),
  ];
}

function preferredStep(tracks: readonly OfferedTrack[], preferences: SoundPreferences): SoundStep | undefined {
  const ranked = soundSteps(tracks).map((step, index) => ({ step, ranks: [...rank(step, preferences), index] }));
  ranked.sort((a, b) => a.ranks.map((value, at) => value - (b.ranks[at] ?? 0)).find((gap) => gap !== 0) ?? 0);
  return ranked[0]?.step;
}

/** What is to be heard: the step that the audio key `picked` for as long as its track is on offer, or else the best. */
export function currentStep(
  tracks: readonly OfferedTrack[],
  preferences: SoundPreferences,
  picked?: SoundStep,
): SoundStep | undefined {
  const same = soundSteps(tracks).filter(({ track }) => track.id === picked?.track.id);
  return same.find(({ half }) => half === picked?.half) ?? same[0] ?? preferredStep(tracks, preferences);
}

/** What a press of the audio key picks. */
export function nextStep(
  tracks: readonly OfferedTrack[],
  preferences: SoundPreferences,
  picked?: SoundStep,
): SoundStep | undefined {
  const steps = soundSteps(tracks);
  const current = currentStep(tracks, preferences, picked);
  const index = steps.findIndex(({ track, half }) => track === current?.track && half === current.half);
  return steps[(index + 1) % steps.length];
}

export function soundChoice(
  tracks: readonly OfferedTrack[],
  preferences: SoundPreferences,
  picked?: SoundStep,
): SoundChoice {
  const step = currentStep(tracks, preferences, picked);
  const { dualMono, output, loudness } = preferences;
  return { track: step?.track.id, dualMono: step?.half ?? dualMono, output, loudness };
}
