// From virtual channels to service listings.
import type { ServiceListing, ServiceType } from "../listings.ts";
import { findDescriptors } from "../mpeg/descriptors.ts";
import { EXTENDED_CHANNEL_NAME } from "./descriptors.ts";
import { chooseString } from "./multiple-string.ts";
import { channelNumber, type Vct, type VirtualChannel } from "./vct.ts";

const INACTIVE_PROGRAM = 0;
const ANALOGUE_PROGRAM = 0xffff;
const ANALOGUE_MODULATION = 0x01;
/** By service_type (A/53 part 1). What is not here is taken as television, as its newer values are. */
const SERVICE_TYPES: Record<number, ServiceType> = { 0x03: "radio", 0x04: "data", 0x05: "data", 0x08: "data" };

export interface Channel {
  readonly service: ServiceListing;
  readonly sourceId: number;
  /** Carried by the multiplex whose table lists it. */
  readonly here: boolean;
  readonly inGuide: boolean;
}

/** The service id of a source that has no programme number. It lies above them all, so it matches nothing in a PAT. */
export function standInServiceId(sourceId: number): number {
  return 0x10000 + sourceId;
}

function nameOf({ shortName, descriptors }: VirtualChannel, language: string | undefined): string | undefined {
  if (shortName !== "") return shortName;
  const names = findDescriptors(descriptors, EXTENDED_CHANNEL_NAME).flatMap(({ longChannelName }) => longChannelName);
  return chooseString(names, language)?.text;
}

function toChannel(channel: VirtualChannel, vct: Vct, language: string | undefined): Channel {
  const { programNumber, sourceId } = channel;
  const playable =
    programNumber !== INACTIVE_PROGRAM &&
    programNumber !== ANALOGUE_PROGRAM &&
    channel.modulationMode !== ANALOGUE_MODULATION;
  // No multiplex is assigned the id 0: it is a field that the station has left unset.
  const transportStreamId = channel.channelTsid || vct.transportStreamId;
  return {
    service: {
      number: channelNumber(channel),
      name: nameOf(channel, language),
      serviceId: playable ? programNumber : standInServiceId(sourceId),
      transportStreamId,
      originalNetworkId: undefined,
      type: SERVICE_TYPES[channel.serviceType] ?? "tv",
      scrambled: channel.accessControlled,
      hidden: channel.hidden || !playable,
    },
    sourceId,
    here: transportStreamId === vct.transportStreamId,
    inGuide: !(channel.hidden && channel.hideGuide),
  };
}

/** Each service once. Of several entries for one, the first that is not hidden counts. */
export function listChannels(vcts: readonly Vct[], language: string | undefined): Channel[] {
  const channels = new Map<string, Channel>();
  for (const channel of vcts.flatMap((vct) => vct.channels.map((each) => toChannel(each, vct, language)))) {
    const { transportStreamId, serviceId, hidden } = channel.service;
    const key = [transportStreamId, serviceId].join();
    const held = channels.get(key);
    if (!held || (held.service.hidden && !hidden)) channels.set(key, channel);
  }
  return [...channels.values()];
}
