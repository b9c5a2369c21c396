import { japaneseNumber, latinNumber } from "../../signalling/arib/channel-number.ts";
import {
  BROADCAST_ID,
  NETWORK_IDENTIFICATION,
  PARTIAL_RECEPTION,
  TS_INFORMATION,
} from "../../signalling/arib/descriptors.ts";
import { logicalChannels } from "../../signalling/dvb/logical-channels.ts";
import { SERVICE_LIST, type TransportStreamEntry } from "../../signalling/dvb/nit.ts";
import { SERVICE } from "../../signalling/dvb/sdt.ts";
import type { ServiceListing, ServiceType } from "../../signalling/listings.ts";
import { CONDITIONAL_ACCESS, findDescriptors, type Descriptor } from "../../signalling/mpeg/descriptors.ts";
import type { Pat } from "../../signalling/mpeg/pat.ts";
import type { Pmt } from "../../signalling/mpeg/pmt.ts";
import { streamFormat } from "../../signalling/mpeg/stream-format.ts";
import { decodeServiceName, isJapanese, type Region } from "../../signalling/region.ts";
import type { SiTables } from "./si-tables.ts";

type Loop = readonly Descriptor[];

/** What is known of one transport stream. */
interface Stream {
  readonly transportStreamId: number | undefined;
  readonly originalNetworkId: number | undefined;
  /** Its descriptors in the NIT, the BAT or the SIT. */
  readonly loops: readonly Loop[];
  readonly described: readonly {
    readonly serviceId: number;
    readonly descriptors: Loop;
    readonly freeCaMode?: boolean;
  }[];
  readonly programs: ReadonlyMap<number, Pmt | undefined>;
}

/** service_type: EN 300 468 table 87, and from 0xA1 ARIB STD-B10. */
const TELEVISION = [0x01, 0x04, 0x05, 0x11, 0x16, 0x17, 0x18, 0x19, 0x1a, 0x1b, 0x1c, 0x1d, 0x1e, 0x1f, 0x20, 0x21];
const RADIO = [0x02, 0x07, 0x0a];
const FIRST_PRIVATE_TYPE = 0x80;
const ARIB_TYPES = new Map<number, ServiceType>([
  [0xa1, "tv"],
  [0xa2, "radio"],
  [0xa5, "tv"],
  [0xa6, "radio"],
  [0xad, "tv"],
]);

function typeOf(serviceType: number | undefined, pmt: Pmt | undefined, region: Region): ServiceType | undefined {
  if (serviceType) {
    if (TELEVISION.includes(serviceType)) return "tv";
    if (RADIO.includes(serviceType)) return "radio";
    if (serviceType < FIRST_PRIVATE_TYPE) return "data";
    const arib = region.standard === "isdb" && ARIB_TYPES.get(serviceType);
    if (arib) return arib;
  }
  if (!pmt) return serviceType ? "data" : undefined;
  const kinds = pmt.streams.map((stream) => streamFormat(stream).kind);
  return kinds.includes("video") ? "tv" : kinds.includes("audio") ? "radio" : "data";
}

function hasAccessControl(pmt: Pmt | undefined): boolean {
  return [pmt, ...(pmt?.streams ?? [])].some((part) => findDescriptors(part?.descriptors ?? [], CONDITIONAL_ACCESS)[0]);
}

function listStream(stream: Stream, region: Region): ServiceListing[] {
  const { transportStreamId, originalNetworkId, loops, programs } = stream;
  const descriptors = loops.flat();
  const isdb = region.standard === "isdb";
  const described = new Map(stream.described.map((service) => [service.serviceId, service]));
  const listed = findDescriptors(descriptors, SERVICE_LIST).flatMap(({ services }) => services);
  const listedTypes = new Map(listed.map(({ serviceId, serviceType }) => [serviceId, serviceType]));
  const channels = logicalChannels(isdb ? [] : loops);
  const oneSegment = new Set(
    findDescriptors(isdb ? descriptors : [], PARTIAL_RECEPTION).flatMap(({ serviceIds }) => serviceIds),
  );
  const remoteKey = findDescriptors(descriptors, TS_INFORMATION)[0]?.remoteControlKeyId;
  const isdbNumber = isJapanese(region) ? japaneseNumber : latinNumber;

  const serviceIds = new Set([...programs.keys(), ...described.keys()]);
  return Array.from(serviceIds.size > 0 ? serviceIds : listedTypes.keys(), (serviceId) => {
    const entry = described.get(serviceId);
    const [naming] = findDescriptors(entry?.descriptors ?? [], SERVICE);
    const pmt = programs.get(serviceId);
    const channel = channels.get(serviceId);
    const number = isdb ? isdbNumber(serviceId, remoteKey) : channel?.number ? String(channel.number) : undefined;
    // ARIB calls a one-segment service data, though it is watched like any other.
    const serviceType = oneSegment.has(serviceId) ? undefined : (naming?.serviceType ?? listedTypes.get(serviceId));
    const engineering = isJapanese(region) && remoteKey !== undefined && number === undefined;
    return {
      number,
      name: naming && decodeServiceName(naming.serviceName, region),
      serviceId,
      transportStreamId,
      originalNetworkId,
      type: typeOf(serviceType, pmt, region) ?? (engineering ? "data" : "tv"),
      scrambled: pmt ? hasAccessControl(pmt) : entry?.freeCaMode === true,
      hidden: engineering || channel?.visible === false,
    };
  });
}

/** Finds the descriptors of a transport stream in the NIT and the BATs, and then in other networks' NITs, where cable puts its numbers. */
function networkLoops(
  si: SiTables,
): (ids: Pick<Stream, "transportStreamId" | "originalNetworkId">) => TransportStreamEntry[] {
  const byId = new Map<number | undefined, TransportStreamEntry[]>();
  const foreign = new Set(si.otherNits.flatMap(({ transportStreams }) => transportStreams));
  for (const entry of [...[si.nit, ...si.bats].flatMap((table) => table?.transportStreams ?? []), ...foreign]) {
    const entries = byId.get(entry.transportStreamId) ?? [];
    byId.set(entry.transportStreamId, entries);
    entries.push(entry);
  }
  return ({ transportStreamId, originalNetworkId }) => {
    const entries = byId.get(transportStreamId) ?? [];
    const exact = entries.filter((entry) => entry.originalNetworkId === originalNetworkId);
    const own = entries.filter((entry) => !foreign.has(entry));
    return own.some((entry) => exact.includes(entry)) ? exact : [...own, ...exact];
  };
}

/** The services of this multiplex, from whichever tables it has. `programs` are those of its PAT and PMTs. */
export function listServices(
  si: SiTables,
  pat: Pat | undefined,
  programs: Stream["programs"],
  region: Region,
): ServiceListing[] {
  const { sdt, sit, nit } = si;
  const [eit] = si.guided.values();
  const [recorded] = findDescriptors(sit?.services[0]?.descriptors ?? [], BROADCAST_ID);
  const only = nit?.transportStreams.length === 1 ? nit.transportStreams[0] : undefined;
  const transportStreamId = (sdt ?? recorded ?? pat ?? eit ?? only)?.transportStreamId;
  const statedNetworkId =
    (sdt ?? recorded ?? eit)?.originalNetworkId ??
    findDescriptors(sit?.descriptors ?? [], NETWORK_IDENTIFICATION)[0]?.networkId;
  const entries = networkLoops(si)({ transportStreamId, originalNetworkId: statedNetworkId });
  const guided = Array.from(pat ? [] : si.guided.keys(), (serviceId) => ({ serviceId, descriptors: [] }));
  const stream = {
    transportStreamId,
    originalNetworkId: statedNetworkId ?? entries[0]?.originalNetworkId,
    loops: [...entries, ...(sit ? [sit] : [])].map(({ descriptors }) => descriptors),
    described: sdt?.services ?? sit?.services ?? guided,
    programs,
  };
  return listStream(stream, region);
}

/** The services that this multiplex says the others carry. */
export function listOtherServices(si: SiTables, region: Region): ServiceListing[] {
  const entriesOf = networkLoops(si);
  return si.otherSdts.flatMap((sdt) => {
    const loops = entriesOf(sdt).map(({ descriptors }) => descriptors);
    return listStream({ ...sdt, loops, described: sdt.services, programs: new Map() }, region);
  });
}
