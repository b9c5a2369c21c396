// Where terrestrial and cable television may be found in each part of the world.
import type { DeliverySystem, Tuning } from "../api/channels.ts";

export const AERIAL_BANDS = ["japan", "latin-america", "north-america", "europe", "australia", "tmm"] as const;
export const CABLE_BANDS = ["europe-cable", "north-america-cable"] as const;
export const BAND_NAMES = [...AERIAL_BANDS, ...CABLE_BANDS] as const;
export type BandName = (typeof BAND_NAMES)[number];

export interface BandChannel {
  /** What the channel is called there, such as "27" or "9A". */
  readonly label: string;
  readonly tuning: Tuning;
}

/** Channels side by side. */
interface Block {
  readonly labels: readonly (number | string)[];
  readonly lowerEdgeMhz: number;
  readonly widthMhz: number;
}

/** An ISDB-T signal lies this far above the middle of its channel. */
const ISDB_SHIFT_MHZ = 1 / 7;

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

function channel(label: number | string, system: DeliverySystem, centreMhz: number, widthMhz: number): BandChannel {
  const tuning = { system, frequencyHz: Math.round(centreMhz * 1e6), bandwidthHz: widthMhz * 1e6 };
  return { label: String(label), tuning };
}

function channelsIn(system: DeliverySystem, blocks: readonly Block[]): BandChannel[] {
  const shiftMhz = system === "isdb-t" ? ISDB_SHIFT_MHZ : 0;
  return blocks.flatMap(({ labels, lowerEdgeMhz, widthMhz }) =>
    labels.map((label, index) => channel(label, system, lowerEdgeMhz + (index + 0.5) * widthMhz + shiftMhz, widthMhz)),
  );
}

/** ARIB STD-B46 attachment, chapter 2: 33 connected segments around 214 5/7 MHz. */
const TMM = { segments: 33, centreMhz: 214 + 5 / 7, segmentMhz: 3 / 7, referenceMhz: 6 };
/** The band holds two 13-segment signals and a run of seven one-segment signals, in any order. */
const TMM_WIDE = 13;
const TMM_SINGLES = 7;

/**
 * The centre of each signal in any of the three orders, labelled by its segment from 1 at the low end. The middle of a
 * 13-segment signal in one order is the place of a one-segment signal in another, and is listed once.
 */
function tmmChannels(): BandChannel[] {
  const centres = [0, 1, 2].flatMap((widesBelow) => {
    const singles = range(1, TMM_SINGLES).map((place) => widesBelow * TMM_WIDE + place);
    const wides = [0, 1].map((wide) => wide * TMM_WIDE + (wide < widesBelow ? 0 : TMM_SINGLES) + (TMM_WIDE + 1) / 2);
    return [...singles, ...wides];
  });
  const middle = (TMM.segments + 1) / 2;
  return range(1, TMM.segments)
    .filter((segment) => centres.includes(segment))
    .map((segment) =>
      channel(segment, "isdb-t", TMM.centreMhz + (segment - middle) * TMM.segmentMhz, TMM.referenceMhz),
    );
}

const AMERICAN_LOW_VHF: readonly Block[] = [
  { labels: range(2, 4), lowerEdgeMhz: 54, widthMhz: 6 },
  { labels: range(5, 6), lowerEdgeMhz: 76, widthMhz: 6 },
];
const AMERICAN_HIGH_VHF: Block = { labels: range(7, 13), lowerEdgeMhz: 174, widthMhz: 6 };

/** A plan for several countries includes the channels that only some of them have given up to mobile telephones. */
const PLANS: Readonly<Record<BandName, () => BandChannel[]>> = {
  japan: () => channelsIn("isdb-t", [{ labels: range(13, 52), lowerEdgeMhz: 470, widthMhz: 6 }]),
  "latin-america": () =>
    channelsIn("isdb-t", [AMERICAN_HIGH_VHF, { labels: range(14, 69), lowerEdgeMhz: 470, widthMhz: 6 }]),
  "north-america": () =>
    channelsIn("atsc", [
      ...AMERICAN_LOW_VHF,
      AMERICAN_HIGH_VHF,
      { labels: range(14, 51), lowerEdgeMhz: 470, widthMhz: 6 },
    ]),
  europe: () =>
    channelsIn("dvb-t", [
      { labels: range(5, 12), lowerEdgeMhz: 174, widthMhz: 7 },
      { labels: range(21, 69), lowerEdgeMhz: 470, widthMhz: 8 },
    ]),
  australia: () =>
    channelsIn("dvb-t", [
      { labels: [...range(6, 9), "9A", ...range(10, 12)], lowerEdgeMhz: 174, widthMhz: 7 },
      { labels: range(28, 51), lowerEdgeMhz: 526, widthMhz: 7 },
    ]),
  tmm: tmmChannels,
  // Networks number these channels in different ways, so each is called by its centre in MHz.
  "europe-cable": () =>
    channelsIn("dvb-c", [
      { labels: range(0, 93).map((index) => `D${114 + 8 * index}`), lowerEdgeMhz: 110, widthMhz: 8 },
    ]),
  "north-america-cable": () =>
    channelsIn("qam-b", [
      ...AMERICAN_LOW_VHF,
      { labels: [...range(95, 99), ...range(14, 22)], lowerEdgeMhz: 90, widthMhz: 6 },
      AMERICAN_HIGH_VHF,
      { labels: [...range(23, 94), ...range(100, 158)], lowerEdgeMhz: 216, widthMhz: 6 },
    ]),
};

/** From the lowest frequency up. */
export function bandPlan(name: BandName): BandChannel[] {
  return PLANS[name]();
}
