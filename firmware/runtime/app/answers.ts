import type { GuideKey, Questions } from "../../../app/api.ts";
import type { Guide, GuideChannel } from "../guide/guide.ts";
import type { MultiplexList } from "../reception/multiplex-list.ts";
import type { Typesetter } from "../screen/typesetter.ts";
import { countryNames, languageNames, zoneOffsets } from "./locales.ts";

/** The firmware's answers to the app's questions. */
export function answersFrom(
  guide: Guide,
  multiplexes: Pick<MultiplexList, "placeOf">,
  typesetter: Typesetter,
): Questions {
  const placed = ({ multiplex, ...ids }: GuideKey): GuideChannel => ({ place: multiplexes.placeOf(multiplex), ...ids });
  return {
    programmes: (channels, from, to) => channels.map((channel) => guide.programmes(placed(channel), from, to)),
    description: (channel, start) => guide.description(placed(channel), start),
    search: (channels, words, from, limit) => guide.search(channels.map(placed), words, from, limit),
    zoneOffsets,
    countryNames,
    languageNames,
    wrap: (text, size, width, mostLines) => typesetter.wrap(text, size, width, mostLines),
    measure: (texts, size) => texts.map((text) => Math.ceil(typesetter.width(text, size, "bold"))),
  };
}
