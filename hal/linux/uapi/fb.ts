// linux/fb.h.
import { Layout } from "./struct.ts";

export const VariableInfo = new Layout("fb_var_screeninfo", 160, {
  xres: [0, "u32"],
  yres: [4, "u32"],
  yoffset: [20, "u32"],
  bits_per_pixel: [24, "u32"],
  "red.offset": [32, "u32"],
  "green.offset": [44, "u32"],
  "green.length": [48, "u32"],
  "blue.offset": [56, "u32"],
});
export const FixedInfo = new Layout("fb_fix_screeninfo", 80, { line_length: [48, "u32"] });

export const FBIOGET_VSCREENINFO = 0x4600;
export const FBIOPUT_VSCREENINFO = 0x4601;
export const FBIOGET_FSCREENINFO = 0x4602;
export const FBIOBLANK = 0x4611;
export const FB_BLANK_UNBLANK = 0;
export const FB_BLANK_POWERDOWN = 4;
