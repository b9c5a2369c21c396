import { LAST_REMOTE_KEY } from "../../signalling/arib/channel-number.ts";
import {
  AUDIO_COMPONENT,
  ISDB_TERRESTRIAL_DELIVERY,
  NETWORK_IDENTIFICATION,
  PARTIAL_TS_TIME,
  SYSTEM_MANAGEMENT,
  TS_INFORMATION,
} from "../../signalling/arib/descriptors.ts";
import { countryOfNetwork } from "../../signalling/countries.ts";
import { T2_DELIVERY, TERRESTRIAL_DELIVERY } from "../../signalling/dvb/delivery.ts";
import { PARENTAL_RATING, SHORT_EVENT } from "../../signalling/dvb/event-descriptors.ts";
import { withSpecifiers } from "../../signalling/dvb/logical-channels.ts";
import { SERVICE } from "../../signalling/dvb/sdt.ts";
import { LOCAL_TIME_OFFSET } from "../../signalling/dvb/tot.ts";
import { findDescriptors, REGISTRATION, type Descriptor } from "../../signalling/mpeg/descriptors.ts";
import type { Pmt } from "../../signalling/mpeg/pmt.ts";
import { streamFormat } from "../../signalling/mpeg/stream-format.ts";
import { countryOf, usesIsdb, type Region, type Standard } from "../../signalling/region.ts";
import type { SiTables } from "./si-tables.ts";

export interface Evidence {
  readonly si: SiTables;
  readonly pmts: readonly Pmt[];
  readonly hasPsip: boolean;
  /** A PMT has come on a PID that ISDB keeps for one-segment services. */
  readonly hasOneSegment: boolean;
}

/** ARIB TR-B14 volume 7. */
const JAPANESE_NETWORKS = { first: 0x7880, last: 0x7fe8 };
/** BS and the two wide-band CS networks. DVB has given the same ids to others. */
const JAPANESE_SATELLITES = [4, 6, 7];
const ESCAPE = 0x1b;
const MIDDLE_SIZE = 0x89;
const ARIB_AUDIO = 0x02;
/** The first byte of a system management descriptor: a broadcast, of one of the systems that ARIB has numbered. */
const LAST_BROADCASTING_SYSTEM = 0x0f;

/** Descriptors that no private data specifier claims. */
const unclaimed = (loop: readonly Descriptor[]): Descriptor[] =>
  withSpecifiers(loop).filter(({ specifier }) => specifier === undefined);

/** Fills in the standard and the country where they are not given. */
export function inferRegion({ si, pmts, hasPsip, hasOneSegment }: Evidence, given: Partial<Region>): Region {
  const { nit, sdt, sit } = si;
  const guided = [...si.guided.values()];
  const network = [nit, ...(nit?.transportStreams ?? []), sit].flatMap((entry) => unclaimed(entry?.descriptors ?? []));
  const content = [
    ...(sdt?.services ?? []),
    ...(sit?.services ?? []),
    ...guided.flatMap(({ events }) => events),
  ].flatMap(({ descriptors }) => unclaimed(descriptors));
  const networkId = sdt?.originalNetworkId ?? guided[0]?.originalNetworkId ?? nit?.networkId ?? 0;
  const japaneseNetwork = networkId >= JAPANESE_NETWORKS.first && networkId <= JAPANESE_NETWORKS.last;
  const languages = findDescriptors(content, SHORT_EVENT).map(({ language }) => language);
  const names = findDescriptors(content, SERVICE).map(({ serviceName }) => serviceName);
  const stated = [
    ...findDescriptors(si.tot?.descriptors ?? [], LOCAL_TIME_OFFSET).flatMap(({ regions }) => regions),
    ...findDescriptors(sit?.descriptors ?? [], NETWORK_IDENTIFICATION),
    ...findDescriptors(content, PARENTAL_RATING).flatMap(({ ratings }) => ratings),
  ].flatMap(({ countryCode }) => countryOf(countryCode) ?? []);

  const entries = nit?.transportStreams.flatMap(({ descriptors }) => descriptors) ?? [];
  const isDvbTerrestrial = [TERRESTRIAL_DELIVERY, T2_DELIVERY].some(
    (type) => findDescriptors<object>(entries, type)[0],
  );
  // A DVB network may use these ids and tags for ends of its own.
  const hintsAtIsdb = (): boolean =>
    japaneseNetwork ||
    network.some(
      ({ tag, body: [first = 0] }) => tag === SYSTEM_MANAGEMENT.tag && first > 0 && first <= LAST_BROADCASTING_SYSTEM,
    ) ||
    findDescriptors(content, AUDIO_COMPONENT).some(({ streamContent }) => streamContent === ARIB_AUDIO);
  const isIsdb = (): boolean =>
    [ISDB_TERRESTRIAL_DELIVERY, TS_INFORMATION].some((type) => findDescriptors<object>(network, type)[0]) ||
    (!isDvbTerrestrial && hintsAtIsdb()) ||
    sit?.services.some(({ descriptors }) => findDescriptors(descriptors, PARTIAL_TS_TIME)[0]) === true ||
    pmts.some(({ streams }) => streams.some((stream) => streamFormat(stream).codec === "arib-captions")) ||
    // Satellite and cable in the ISDB countries are DVB, and say so in their NIT.
    (!nit && (hasOneSegment || [given.country ?? "", ...stated].some(usesIsdb) || hasLatinServiceIds()));
  // In Latin America a service id starts with the low 11 bits of its network's.
  const hasLatinServiceIds = (): boolean =>
    networkId > 0xff &&
    sdt?.services[0] !== undefined &&
    sdt.services.every(({ serviceId }) => serviceId >> 5 === (networkId & 0x7ff));
  const isAtsc = (): boolean =>
    pmts.some(({ descriptors }) => findDescriptors(descriptors, REGISTRATION)[0]?.formatIdentifier === "GA94");
  const standard: Standard =
    given.standard ?? (hasPsip ? "atsc" : isIsdb() ? "isdb" : !nit && isAtsc() ? "atsc" : "dvb");

  const isdbCountry = (): string | undefined => {
    if (languages.includes("jpn")) return "JP";
    if (languages.includes("por")) return "BR";
    if (languages.includes("tgl") || languages.includes("fil")) return "PH";
    if (["spa", "esp", "esl"].some((spanish) => languages.includes(spanish))) return undefined;
    // Multiplexers that were made for Japan keep its network ids abroad.
    const keys = findDescriptors(network, TS_INFORMATION);
    if (keys.some(({ remoteControlKeyId }) => remoteControlKeyId > LAST_REMOTE_KEY)) return undefined;
    const hasShifts = names.some((name) => name.includes(ESCAPE) || name.includes(MIDDLE_SIZE));
    return japaneseNetwork || JAPANESE_SATELLITES.includes(networkId) || hasShifts ? "JP" : undefined;
  };
  const country =
    given.country ??
    (standard === "isdb" ? (stated.find(usesIsdb) ?? isdbCountry()) : (stated[0] ?? countryOfNetwork(networkId)));
  return { standard, country, charset: given.charset };
}
