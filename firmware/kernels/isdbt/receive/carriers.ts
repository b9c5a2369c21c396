// The layout of the signal being received, as the lists that the receiver walks.

import { allocate } from "../../common/memory";
import { bytes } from "../../dsp/planes";
import { Layout, MAX_CARRIERS, MAX_SEGMENTS, Role } from "../layout";

export const layout = new Layout();
/** f32, 1 or −1 for each carrier. */
export const PILOT_SIGNS: usize = allocate(bytes(MAX_CARRIERS));

const CONTROLS: usize = allocate(MAX_CARRIERS * sizeof<u16>());
/** How many TMCC, AC and continual-pilot carriers there are. */
export let controlCount: i32 = 0;

/** Neighbouring segments that are modulated alike. */
export class Band {
  first: i32 = 0;
  count: i32 = 0;
  differential: bool = false;
}

export const bands = new StaticArray<Band>(MAX_SEGMENTS);
for (let index = 0; index < MAX_SEGMENTS; index++) bands[index] = new Band();
export let bandCount: i32 = 0;
/** The widest band with scattered pilots. Its `count` is 0 if there is none. */
export const widest = new Band();

@inline
export function controlAt(index: i32): i32 {
  return load<u16>(CONTROLS + index * sizeof<u16>());
}

export function listCarriers(mode: i32, segments: i32, differentialMask: u32, pilotPlace: i32): void {
  layout.configure(mode, segments, false, differentialMask);
  layout.writePilotSigns(pilotPlace, PILOT_SIGNS, layout.carriers);
  controlCount = 0;
  for (let carrier = 0; carrier < layout.carriers; carrier++) {
    if (layout.roleOf(carrier) !== Role.Data) store<u16>(CONTROLS + controlCount++ * sizeof<u16>(), carrier);
  }

  bandCount = 0;
  widest.count = 0;
  for (let place = 0; place < segments; place++) {
    const differential = layout.isDifferential(place);
    if (place === 0 || differential !== layout.isDifferential(place - 1)) {
      const started = bands[bandCount++];
      started.first = place * layout.segmentCarriers;
      started.count = 0;
      started.differential = differential;
    }
    const band = bands[bandCount - 1];
    band.count += layout.segmentCarriers;
    if (differential || band.count <= widest.count) continue;
    widest.first = band.first;
    widest.count = band.count;
  }
}
