// AC-3 (ATSC A/52). The host parses the header. For each frame it calls `openFrame`, `setLevel`, `startBlocks` and
// `readBlock` six times, then `muteFrame` if any of them failed, and `synthesize` for each channel.
export { bitInput } from "../../common/bit-reader";
export { dynrngGain, openFrame, readBlock, setLevel, startBlocks } from "./audio-block";
export { clearOverlap, muteFrame, pcmPlane, synthesize } from "./synthesis";

// For tests.
export { alignBits, bitPosition, bitsOverran, readBits, skipBits, startBits } from "../../common/bit-reader";
export { allocate } from "../../common/memory";
export { crc16 } from "../crc16";
export { lookUpBaps } from "./bit-allocation";
export { scaleMantissas } from "./spectrum";
export { separateTransforms } from "./synthesis";
