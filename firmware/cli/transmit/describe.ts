import { LAYER_NAMES, type Layer, type Ofdm } from "../../signalling/arib/transmission.ts";
import { formatBitRate } from "../../station/demand.ts";
import {
  layerBitsPerSecond,
  subChannels,
  totalSegments,
  unitCentres,
  type TransmissionPlan,
} from "../../station/isdb/plan.ts";
import { counted } from "../support/messages.ts";

export function layerLabel(index: number): string {
  return `layer ${LAYER_NAMES[index]?.toUpperCase() ?? ""}`;
}

function describeLayer(ofdm: Ofdm, layer: Layer, partial: boolean): string {
  const { segments, modulation, rate, interleaving } = layer;
  const width = partial ? "partial reception" : counted(segments, "segment");
  return `${width}, ${modulation} ${rate}, I=${interleaving}, ${formatBitRate(layerBitsPerSecond(ofdm, layer))}`;
}

/** A line for the signal, and then one for each layer. */
export function describePlan(plan: TransmissionPlan): string[] {
  const { ofdm, units } = plan;
  const connected = units.length > 1;
  const [centres, channels] = [unitCentres(plan), subChannels(units)];
  const name = connected ? `ISDB-Tmm, ${totalSegments(units)} connected segments` : "ISDB-T";
  const layers = units.flatMap(({ hierarchy }, unit) => {
    const place = connected ? `at ${Math.round(centres[unit]?.hz ?? 0)} Hz, ` : "";
    const channel = channels[unit];
    return hierarchy.layers.map((layer, index) => {
      const label = channel === undefined ? layerLabel(index) : `sub-channel ${channel}`;
      return `${place}${label}: ${describeLayer(ofdm, layer, hierarchy.partial && index === 0)}`;
    });
  });
  return [`${name}, mode ${ofdm.mode}, guard ${ofdm.guard}, ${ofdm.bandwidth} MHz`, ...layers];
}
