// The stages between decoded sound and the 16-bit mixer. Each has an instance of its own, and works from INPUT to OUTPUT.
export { addToBus, FROM_GAINS, TO_GAINS } from "./bus";
export { limit, openingPeak, resetLimiter } from "./limit";
export { INPUT, MAX_CHANNELS, MAX_FRAMES, OUTPUT } from "./planes";
export { designFilter, resample, setFades, TAPS } from "./resample";
export { shelve } from "./shelf";
