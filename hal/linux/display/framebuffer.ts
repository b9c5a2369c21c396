// The framebuffer device, for a board with no DRM driver. It has no flips, so a picture may tear.
import type { Size } from "../../ports/display.ts";
import type { Device } from "../system-calls.ts";
import * as fb from "../uapi/fb.ts";
import { copyRows, type Page, type Scanout } from "./scanout.ts";

const PAGES = 4;
const GREEN_OFFSET = { 16: 5, 32: 8 };

/** Keeps the top 5, 6 and 5 bits of each pixel's first three bytes, with the first in the low bits. */
function pack565(pixels: Uint8Array, { width, height }: Size, target: Uint8Array, stride: number): void {
  const aligned = pixels.byteOffset % Uint32Array.BYTES_PER_ELEMENT === 0 ? pixels : new Uint8Array(pixels);
  const from = new Uint32Array(aligned.buffer, aligned.byteOffset, width * height);
  const to = new Uint16Array(target.buffer);
  for (let row = 0, read = 0; row < height; row++) {
    for (let written = (row * stride) >> 1, end = written + width; written < end; written++) {
      const pixel = from[read++] ?? 0;
      to[written] = ((pixel >> 3) & 0x001f) | ((pixel >> 5) & 0x07e0) | ((pixel >> 8) & 0xf800);
    }
  }
}

/** It takes over the device, unless it rejects. */
export async function openFramebuffer(device: Device): Promise<Scanout> {
  const [variable, fixed] = [fb.VariableInfo.create(), fb.FixedInfo.create()];
  await device.ioctl(fb.FBIOGET_VSCREENINFO, variable);
  if (variable.get("bits_per_pixel") !== 32) {
    // 32 bits need no conversion, if the driver will have them.
    await device.ioctl(fb.FBIOPUT_VSCREENINFO, variable.set("bits_per_pixel", 32)).catch(() => undefined);
    await device.ioctl(fb.FBIOGET_VSCREENINFO, variable);
  }
  await device.ioctl(fb.FBIOGET_FSCREENINFO, fixed);
  const bits = variable.get("bits_per_pixel");
  const known = (bits === 32 || bits === 16) && variable.get("green.offset") === GREEN_OFFSET[bits];
  if (!known || (bits === 16 && variable.get("green.length") !== 6)) {
    throw new Error(`its ${bits}-bit pixels are neither 8:8:8 in 32 bits nor 5:6:5`);
  }

  const size = { width: variable.get("xres"), height: variable.get("yres") };
  const stride = fixed.get("line_length");
  const write = (memory: Uint8Array): Promise<void> => device.write(memory, variable.get("yoffset") * stride);
  const blank = (level: number): Promise<void> => device.ioctl(fb.FBIOBLANK, level).catch(() => undefined);
  let lit = false;
  const createPage = (): Page => {
    const memory = new Uint8Array(stride * size.height);
    return {
      draw: (pixels) => (bits === 32 ? copyRows : pack565)(pixels, size, memory, stride),
      present: async () => {
        if (!lit) await blank(fb.FB_BLANK_UNBLANK);
        lit = true;
        await write(memory);
      },
    };
  };
  return {
    size,
    order: variable.get("red.offset") === 0 ? "rgba" : "bgra",
    latency: 0,
    pages: Array.from({ length: PAGES }, createPage),
    switchOff: async () => {
      lit = false;
      // Not every driver can blank.
      await write(new Uint8Array(stride * size.height));
      await blank(fb.FB_BLANK_POWERDOWN);
    },
    replugged: () => Promise.resolve(false),
    close: () => device.close(),
  };
}
