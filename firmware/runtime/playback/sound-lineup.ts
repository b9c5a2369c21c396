// Which of a service's streams make up each thing that a viewer can listen to (A/53 part 5 clause 6).
import type { SoundRole } from "../../../app/api/sound.ts";
import type { Descriptor } from "../../signalling/mpeg/descriptors.ts";
import { canDecodeAudio } from "../audio/codecs.ts";
import { isMissing, mainStreams, soundsOf } from "../reception/main-streams.ts";
import type { AudioStream, Service } from "../reception/service.ts";
import { describeSound, type SoundDescription } from "../reception/sound-description.ts";

export type DescribedSound = SoundDescription & { readonly stream: AudioStream };

export const PARTS = ["main", "addition", "voiceOver"] as const;
export type Part = (typeof PARTS)[number];

export interface Programme extends Partial<Record<Part, DescribedSound>> {
  /** The stream that gives it its id and its role. */
  readonly own: DescribedSound;
  readonly role: SoundRole;
  readonly main: DescribedSound;
}

function goesWith({ asvc }: DescribedSound, { mainId }: DescribedSound): boolean {
  return !asvc || mainId === undefined || ((asvc >> mainId) & 1) === 1;
}

/** The best of those that it is meant for: dialogue needs music and effects, and all else a whole programme. */
function mainFor(addition: DescribedSound, wholes: readonly DescribedSound[]): DescribedSound | undefined {
  const wanted = addition.role === "dialogue" ? "music-and-effects" : "main";
  const meant = wholes.filter((whole) => goesWith(addition, whole));
  const fitting = meant.filter(({ role }) => role === wanted);
  return fitting.find(({ language }) => language === addition.language) ?? fitting[0] ?? meant[0] ?? wholes[0];
}

/**
 * The programmes that can be decoded, with the default first. A stream that the survey missed counts once it has been
 * `heard`; an addition counts always, since it may be sent only while somebody speaks.
 */
export function listProgrammes(
  service: Service | undefined,
  event: readonly Descriptor[],
  heard: ReadonlySet<number>,
): Programme[] {
  const sounds = soundsOf(service)
    .filter(({ codec }) => canDecodeAudio(codec))
    .map((stream) => ({ ...describeSound(stream, event), stream }));
  const voiceOvers = sounds.filter(({ role }) => role === "voice-over");
  const present = sounds.filter(
    ({ stream, addition }) => addition || heard.has(stream.pid) || !isMissing(stream, service?.streams ?? []),
  );
  const offered = present.filter(({ role }) => role !== "voice-over" && role !== "emergency");
  const wholes = offered.filter(({ addition }) => !addition);

  const programmes = (offered.length > 0 ? offered : present.slice(0, 1)).map((own): Programme => {
    const main = (own.addition ? mainFor(own, wholes) : undefined) ?? own;
    const voiceOver = voiceOvers.find((each) => each !== main && goesWith(each, main));
    const role = own.role === "dialogue" || own.role === "voice-over" || own.role === "emergency" ? "main" : own.role;
    return { own, role, main, addition: main === own ? undefined : own, voiceOver };
  });
  const fallback = mainStreams(service).audio?.pid;
  const first =
    programmes.find(({ role }) => role === "main") ?? programmes.find(({ own }) => own.stream.pid === fallback);
  return first ? [first, ...programmes.filter((programme) => programme !== first)] : programmes;
}
