// A first-order shelving filter. It is recursive and seldom used, so it is not vectorised.
import { allocate } from "../../common/memory";
import { INPUT, MAX_CHANNELS, OUTPUT, PLANE_BYTES, SAMPLE_BYTES } from "./planes";

/** Below this the state is cleared, since arithmetic on subnormal numbers is slow. */
const NEGLIGIBLE: f32 = 1e-20;

const states = allocate(MAX_CHANNELS * SAMPLE_BYTES);

/** Filters by gain · (1 − zero · z⁻¹) / (1 − pole · z⁻¹), going on from the last call. */
export function shelve(channels: i32, frames: i32, gain: f32, zero: f32, pole: f32): void {
  for (let channel = 0; channel < channels; channel++) {
    let state = load<f32>(states + channel * SAMPLE_BYTES);
    for (let at = channel * PLANE_BYTES, end = at + frames * SAMPLE_BYTES; at < end; at += SAMPLE_BYTES) {
      const sample = gain * load<f32>(INPUT + at);
      const result = sample + state;
      state = pole * result - zero * sample;
      store<f32>(OUTPUT + at, result);
    }
    store<f32>(states + channel * SAMPLE_BYTES, abs(state) < NEGLIGIBLE ? 0 : state);
  }
}
