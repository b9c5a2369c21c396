// MPEG audio Layers I and II. The host parses the header, has a layer read the subband samples, and synthesises them.
export { bitInput } from "../../common/bit-reader";
export { readLayer1 } from "./layer1";
export { readLayer2 } from "./layer2";
export { clearSamples, pcmPlane, subbandRow, synthesize } from "./synthesis";
export { synthesisWindow } from "./synthesis-window";
