/** AAC-LC in its two broadcast wrappings. Of HE-AAC, the LC core is decoded, at the core's rate. */
export { ADTS_FRAMING, AdtsCodec } from "./aac-adts.ts";
export { LATM_FRAMING, LatmCodec } from "./aac-latm.ts";
