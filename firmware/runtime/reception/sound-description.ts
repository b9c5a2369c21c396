// What a sound stream is for, from the descriptors of whichever standard has sent any.
import type { SoundRole } from "../../../app/api/sound.ts";
import { AUDIO_COMPONENT } from "../../signalling/arib/descriptors.ts";
import { AC3_AUDIO, EAC3_AUDIO } from "../../signalling/atsc/audio-descriptors.ts";
import { DVB_AC3, DVB_ENHANCED_AC3, SUPPLEMENTARY_AUDIO } from "../../signalling/dvb/audio-descriptors.ts";
import { STREAM_IDENTIFIER } from "../../signalling/dvb/event-descriptors.ts";
import { findDescriptors, LANGUAGE, type Descriptor } from "../../signalling/mpeg/descriptors.ts";
import type { AudioStream } from "./service.ts";

export type StreamRole = SoundRole | "dialogue" | "emergency" | "voice-over";

export interface SoundDescription {
  readonly role: StreamRole;
  /** It is one element of a programme, to be mixed with a main service. */
  readonly addition: boolean;
  readonly language?: string;
  readonly dualMono?: boolean;
  readonly subLanguage?: string;
  /** A main service's number, and a bit for each such number that an associated service goes with. */
  readonly mainId?: number;
  readonly asvc?: number;
}

type Clues = Partial<SoundDescription>;

/** By bsmod, A/53 part 5 table 6.1. */
const SERVICE_TYPES: readonly StreamRole[] = [
  "main",
  "music-and-effects",
  "description",
  "clear-dialogue",
  "dialogue",
  "commentary",
  "emergency",
  "voice-over",
];
const FIRST_ASSOCIATED = 2;
/** The codes for one channel and for 1+1 in ATSC's AC-3 descriptor, and in the other three. */
const ATSC_CHANNELS = { mono: [1, 8], dualMono: 0 };
const COMPONENT_CHANNELS = { mono: 0, dualMono: 1 };

/** By audio_type. Clean effects, 1, is left out, since a network may put it on its only sound. */
const AUDIO_TYPES: Partial<Record<number, Clues>> = {
  2: { role: "clear-dialogue" },
  3: { role: "description", addition: true },
};
/** France marks a whole programme with description by this code in place of a language. */
const DESCRIBED_LANGUAGE = "qad";
const EDITORIAL_CLASSES: readonly SoundRole[] = ["main", "description", "clear-dialogue", "spoken-subtitles"];

/** component_type in ARIB STD-B10: the mode is in the low five bits, and the two above tell of a handicap. */
const ARIB = { streamContent: 2, modeBits: 5, dualMono: 2, olderDescription: 0x40 };
const ARIB_ROLES = [undefined, "description", "clear-dialogue"] as const;

function codeOf(code: string | undefined): string | undefined {
  return code !== undefined && /^[a-z]{3}$/i.test(code) && code !== "und" ? code.toLowerCase() : undefined;
}

function serviceOf(bsmod: number, fullService: boolean, mono: boolean): Clues {
  const role = SERVICE_TYPES[bsmod];
  // With more than one channel, the code of a voice-over means karaoke.
  if ((role === "voice-over" && !mono) || (role === "dialogue" && fullService))
    return { role: "main", addition: false };
  return { role, addition: bsmod >= FIRST_ASSOCIATED && !fullService };
}

function fromLanguage({ descriptors }: AudioStream): Clues {
  const [main, sub] = findDescriptors(descriptors, LANGUAGE)[0]?.languages ?? [];
  const language = codeOf(main?.code);
  const purpose =
    language === DESCRIBED_LANGUAGE ? { role: "description" as const } : AUDIO_TYPES[main?.audioType ?? 0];
  return { ...purpose, language, subLanguage: codeOf(sub?.code), dualMono: sub && true };
}

function fromAtscAc3({ codec, descriptors }: AudioStream): Clues {
  const [found] = codec === "ac3" ? findDescriptors(descriptors, AC3_AUDIO) : [];
  if (!found) return {};
  return {
    ...serviceOf(found.bsmod, found.fullService, ATSC_CHANNELS.mono.includes(found.numChannels)),
    dualMono: found.numChannels === ATSC_CHANNELS.dualMono,
    language: codeOf(found.language),
    subLanguage: codeOf(found.language2),
    mainId: found.mainId,
    asvc: found.asvcFlags,
  };
}

function fromAtscEac3({ codec, descriptors }: AudioStream): Clues {
  const [found] = codec === "eac3" ? findDescriptors(descriptors, EAC3_AUDIO) : [];
  if (!found) return {};
  return {
    ...serviceOf(found.audioServiceType, found.fullService, found.numberOfChannels === COMPONENT_CHANNELS.mono),
    dualMono: found.numberOfChannels === COMPONENT_CHANNELS.dualMono,
    language: codeOf(found.language),
    subLanguage: codeOf(found.language2),
    mainId: found.mainId,
    asvc: found.asvc,
  };
}

function fromDvbAc3({ descriptors }: AudioStream): Clues {
  const [found] = [DVB_AC3, DVB_ENHANCED_AC3].flatMap((type) => findDescriptors(descriptors, type));
  const { component, mainId, asvc } = found ?? {};
  if (!component) return { mainId, asvc };
  const { serviceType, fullService, channels } = component;
  const { role, addition } = serviceOf(serviceType, fullService, channels === COMPONENT_CHANNELS.mono);
  const dualMono = channels === COMPONENT_CHANNELS.dualMono;
  // Encoders say "complete main" unless they are told otherwise, so that does not overrule the audio_type.
  return { role: role === "main" ? undefined : role, addition, dualMono, mainId, asvc };
}

function fromSupplementary({ descriptors }: AudioStream): Clues {
  const [found] = findDescriptors(descriptors, SUPPLEMENTARY_AUDIO);
  if (!found) return {};
  const role = EDITORIAL_CLASSES[found.editorialClassification];
  return { role, addition: !found.complete && role !== "main", language: codeOf(found.language) };
}

function fromArib({ descriptors }: AudioStream, event: readonly Descriptor[]): Clues {
  const tag = findDescriptors(descriptors, STREAM_IDENTIFIER)[0]?.componentTag;
  const found = [
    ...findDescriptors(event, AUDIO_COMPONENT).filter(({ componentTag }) => componentTag === tag),
    ...findDescriptors(descriptors, AUDIO_COMPONENT),
  ].find(({ streamContent }) => streamContent === ARIB.streamContent);
  if (!found) return {};
  const { componentType, languages } = found;
  return {
    role: componentType === ARIB.olderDescription ? "description" : ARIB_ROLES[(componentType >> ARIB.modeBits) & 3],
    dualMono: componentType % 2 ** ARIB.modeBits === ARIB.dualMono,
    language: codeOf(languages[0]),
    subLanguage: codeOf(languages[1]),
  };
}

/** The most specific first. */
const READERS = [fromSupplementary, fromAtscAc3, fromAtscEac3, fromDvbAc3, fromArib, fromLanguage];

/** `event` is the descriptors of the programme on the air, which is where ARIB describes the sound. */
export function describeSound(stream: AudioStream, event: readonly Descriptor[] = []): SoundDescription {
  const clues = READERS.map((read) => read(stream, event));
  const first = <Key extends keyof Clues>(key: Key): Clues[Key] => clues.find((clue) => clue[key] !== undefined)?.[key];
  return {
    role: first("role") ?? "main",
    addition: first("addition") ?? false,
    language: first("language"),
    dualMono: first("dualMono"),
    subLanguage: first("subLanguage"),
    mainId: first("mainId"),
    asvc: first("asvc"),
  };
}
