// From a decoded picture to the screen: deinterlacing, scaling, colour conversion and the blending of the on-screen display.

export { allocate } from "../common/memory";
export { blendOver } from "./blend";
export { convertToRgba, swapRedAndBlue } from "./colour";
export { COMBING, COMBING_STRIPS, measureCombing } from "./combing";
export { deinterlacePlane, interpolatePlane, weavePlane } from "./deinterlace";
export { createFilter } from "./filter";
export { designHorizontal, designVertical, scalePlane } from "./scale";
