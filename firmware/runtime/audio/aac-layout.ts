/** Which loudspeaker each AAC channel feeds: ISO/IEC 14496-3 table 1.19 and ARIB STD-B32 part 2, section 5.2.3. */
import type { ChannelElement, PlacedElement, ProgramConfig } from "./aac-config.ts";
import { type Speaker, SPEAKERS } from "./decoder.ts";

export interface Layout {
  /** In WAV order. */
  readonly speakers: readonly Speaker[];
  /** For each speaker, its channel's place in the order of the stream. */
  readonly slots: readonly number[];
  readonly dualMono: boolean;
}

/** The elements of channel_configuration 1 to 6. */
const CONFIGURATIONS = [
  ["SCE"],
  ["CPE"],
  ["SCE", "CPE"],
  ["SCE", "CPE", "SCE"],
  ["SCE", "CPE", "CPE"],
  ["SCE", "CPE", "CPE", "LFE"],
] as const;
const DUAL_MONO = "SCE SCE";

/** What a run of elements means when no programme configuration explains it. An LFE may stand anywhere among them. */
const CUSTOMARY_SPEAKERS: Partial<Record<string, readonly Speaker[]>> = {
  "": [],
  SCE: ["FC"],
  CPE: ["FL", "FR"],
  "SCE CPE": ["FC", "FL", "FR"],
  "SCE CPE SCE": ["FC", "FL", "FR", "BC"],
  "SCE CPE CPE": ["FC", "FL", "FR", "BL", "BR"],
  // ARIB's dual mono, 2/1 and 2/2.
  [DUAL_MONO]: ["FL", "FR"],
  "CPE SCE": ["FL", "FR", "BC"],
  "CPE CPE": ["FL", "FR", "BL", "BR"],
  // FFmpeg's encoder uses these orders, and in ADTS explains them in the first frame alone.
  "CPE SCE SCE": ["FL", "FR", "FC", "BC"],
  "CPE SCE CPE": ["FL", "FR", "FC", "BL", "BR"],
  "CPE SCE SCE CPE": ["FL", "FR", "FC", "LFE", "BL", "BR"],
};

/** A lone channel at the side has no loudspeaker. It is how FFmpeg's encoder sends the LFE of 4.1 and 5.1(side). */
const SINGLE_SPEAKERS = { front: "FC", side: "LFE", back: "BC", lfe: "LFE" } as const;

function signature(elements: readonly ChannelElement[]): string {
  return elements.map(({ kind }) => kind).join(" ");
}

export function channelCount(elements: readonly ChannelElement[]): number {
  return elements.reduce((count, { kind }) => count + (kind === "CPE" ? 2 : 1), 0);
}

export function sameElement(one: ChannelElement, other: ChannelElement | undefined): boolean {
  return one.kind === other?.kind && one.tag === other.tag;
}

/**
 * The layout of a channel_configuration from 1 to 6, unless `elements` are given and do not fit it.
 * Encoders mix up SCE and LFE, whose syntax is the same.
 */
export function configuredLayout(
  channelConfiguration: number,
  elements?: readonly ChannelElement[],
): Layout | undefined {
  const expected = CONFIGURATIONS[channelConfiguration - 1]?.map((kind) => ({ kind, tag: 0 }));
  const widths = (list: readonly ChannelElement[]): string => signature(list).replaceAll("LFE", "SCE");
  if (!expected || (elements && widths(elements) !== widths(expected))) return undefined;
  return inferredLayout(expected);
}

/** The layout that the elements of a block imply by their kinds and order alone. */
export function inferredLayout(elements: readonly ChannelElement[]): Layout | undefined {
  const customary = CUSTOMARY_SPEAKERS[signature(elements.filter(({ kind }) => kind !== "LFE"))];
  if (!customary) return undefined;
  const left = [...customary];
  return arrange(
    elements,
    elements.flatMap(({ kind }) => (kind === "LFE" ? kind : left.splice(0, kind === "CPE" ? 2 : 1))),
  );
}

/** The layout that a programme configuration gives to the elements of a block; undefined if it speaks of others. */
export function programLayout(program: ProgramConfig, elements: readonly ChannelElement[]): Layout | undefined {
  const listed = program.elements;
  if (listed.length !== elements.length) return undefined;
  let indices = elements.map((element) => listed.findIndex((entry) => sameElement(element, entry)));
  if (indices.includes(-1) || new Set(indices).size < indices.length) {
    // Some encoders take no care over tags.
    if (signature(listed) !== signature(elements)) return undefined;
    indices = elements.map((_, index) => index);
  }
  const speakers = signature(listed) === DUAL_MONO ? ([["FL"], ["FR"]] as const) : listed.map(placedSpeakers);
  return arrange(
    elements,
    indices.flatMap((index) => speakers[index] ?? []),
  );
}

/** Front pairs are listed from the centre outwards, and the others from front to back. */
function placedSpeakers({ kind, place }: PlacedElement, index: number, listed: readonly PlacedElement[]): Speaker[] {
  if (kind !== "CPE") return [SINGLE_SPEAKERS[place]];
  const isLast = !listed.slice(index + 1).some((later) => later.kind === kind && later.place === place);
  if (place === "front") return isLast ? ["FL", "FR"] : ["FLC", "FRC"];
  return place === "back" && isLast ? ["BL", "BR"] : ["SL", "SR"];
}

/** `bySlot` is the speaker of each channel, in the order of the stream. */
function arrange(elements: readonly ChannelElement[], bySlot: readonly Speaker[]): Layout | undefined {
  const speakers = SPEAKERS.filter((speaker) => bySlot.includes(speaker));
  if (speakers.length === 0 || speakers.length < bySlot.length) return undefined;
  return {
    speakers,
    slots: speakers.map((speaker) => bySlot.indexOf(speaker)),
    dualMono: signature(elements) === DUAL_MONO,
  };
}
