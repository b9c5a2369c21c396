import type { Quality, SignalReport } from "../../../hal/ports/signal.ts";
import { LAYER_NAMES, segmentCount } from "../../signalling/arib/transmission.ts";
import type { ReceiverState } from "./isdb-receiver.ts";
import type { LayerStatistics } from "./layer-decoder.ts";

const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals)) + 0;

/** Over the given layers, since an earlier state if there is one. */
function quality(layers: readonly number[], state: ReceiverState, since: ReceiverState | undefined): Quality {
  const total = (name: keyof LayerStatistics): number =>
    layers.reduce((sum, layer) => sum + (state.layers[layer]?.[name] ?? 0) - (since?.layers[layer]?.[name] ?? 0), 0);
  const rate = (errors: number, bits: number): number | undefined =>
    bits > 0 ? Number((errors / bits).toPrecision(3)) : undefined;
  return {
    mer: total("errorPower") > 0 ? rounded(10 * Math.log10(total("signalPower") / total("errorPower")), 1) : undefined,
    berBeforeViterbi: rate(total("codedBitErrors"), total("codedBits")),
    berAfterViterbi: rate(total("decodedBitErrors"), total("decodedBits")),
    packets: total("packets"),
    uncorrectable: total("uncorrectable"),
  };
}

/** Counts and rates are for the time since an earlier state, or else from the start. Undefined if no signal was found. */
export function reportSignal(state: ReceiverState, since?: ReceiverState): SignalReport | undefined {
  if (!state.carrier) return undefined;
  const { reception, offsetHz, clockPpm, inverted, alarm, subchannel, impulseResponse } = state.carrier;
  const { mode, guard, bandwidth, hierarchy } = reception;
  return {
    standard: "isdb-t",
    locked: state.locked,
    lockLosses: state.lockLosses,
    mode,
    guard,
    bandwidth,
    segments: segmentCount(hierarchy),
    receivedSegments: reception.segments,
    partialReception: hierarchy.partial,
    subchannel,
    alarm,
    frequencyOffset: rounded(offsetHz, 0),
    clockError: rounded(clockPpm, 1),
    inverted,
    ...quality([...LAYER_NAMES.keys()], state, since),
    layers: hierarchy.layers.map((layer, index) => ({
      name: LAYER_NAMES[index] ?? "",
      ...layer,
      ...quality([index], state, since),
      constellation: Array.from(state.layers[index]?.constellation ?? [], (value) => rounded(value, 3)),
    })),
    impulseResponse,
  };
}
