import type { Size } from "../../ports/display.ts";
import type { Device } from "../system-calls.ts";
import * as drm from "../uapi/drm.ts";
import { pause, wallSeconds } from "../waiting.ts";
import { isPluggedIn, type DrmMode, type Output } from "./drm-outputs.ts";
import { copyRows, type Page, type Scanout } from "./scanout.ts";

const PAGES = { least: 3, most: 4 };
/** XRGB8888, the one format that every driver has. In memory it is B, G, R, X. */
const FORMAT = { bpp: 32, depth: 24 };
const USUAL_REFRESH_HZ = 60;
const FLIP = { pollSeconds: 0.003, mostSeconds: 1 };
const EVENTS_PER_READ = 8;

/** Dumb buffers on one output of a DRM card, flipped in the vertical blank. */
export class DrmScanout implements Scanout {
  readonly order = "bgra";
  readonly size: Size;
  readonly latency: number;
  readonly pages: Page[] = [];
  private readonly events = new Uint8Array(EVENTS_PER_READ * drm.VblankEvent.size);
  private modeIsSet = false;
  private pluggedIn = true;

  private constructor(
    private readonly card: Device,
    private readonly output: Output,
    private readonly mode: DrmMode,
  ) {
    this.size = { width: mode.width, height: mode.height };
    this.latency = 0.5 / (mode.refreshHz || USUAL_REFRESH_HZ);
  }

  /** It takes over the card, unless it rejects. */
  static async open(card: Device, output: Output, mode: DrmMode): Promise<DrmScanout> {
    const scanout = new DrmScanout(card, output, mode);
    try {
      while (scanout.pages.length < PAGES.most) scanout.pages.push(await scanout.createPage());
    } catch (error) {
      if (scanout.pages.length < PAGES.least) throw error;
    }
    return scanout;
  }

  async switchOff(): Promise<void> {
    this.modeIsSet = false;
    await this.card.ioctl(drm.DRM_IOCTL_MODE_SETCRTC, drm.Crtc.create({ crtc_id: this.output.crtc }));
  }

  async replugged(): Promise<boolean> {
    const before = this.pluggedIn;
    this.pluggedIn = await isPluggedIn(this.card, this.output.connector);
    if (before || !this.pluggedIn) return false;
    if (this.modeIsSet) await this.switchOff();
    return true;
  }

  /** The kernel frees the buffers with the descriptor. */
  close(): Promise<void> {
    return this.card.close();
  }

  private async createPage(): Promise<Page> {
    const { card, size } = this;
    const dumb = drm.CreateDumb.create({ ...size, bpp: FORMAT.bpp });
    await card.ioctl(drm.DRM_IOCTL_MODE_CREATE_DUMB, dumb);
    const [handle, pitch] = [dumb.get("handle"), dumb.get("pitch")];
    const framebuffer = drm.Framebuffer.create({ ...size, ...FORMAT, pitch, handle });
    await card.ioctl(drm.DRM_IOCTL_MODE_ADDFB, framebuffer);
    const mapping = drm.MapDumb.create({ handle });
    await card.ioctl(drm.DRM_IOCTL_MODE_MAP_DUMB, mapping);
    const memory = await card.map(mapping.get("offset"), dumb.get("size"));
    const id = framebuffer.get("fb_id");
    return {
      draw: (pixels) => copyRows(pixels, size, memory, pitch),
      // Setting the mode also serves a driver that cannot flip, and brings back an output that the kernel has shut.
      present: () => (this.modeIsSet ? this.flip(id).catch(() => this.setMode(id)) : this.setMode(id)),
    };
  }

  private async setMode(framebuffer: number): Promise<void> {
    const { crtc, connector } = this.output;
    const setting = drm.Crtc.create({ crtc_id: crtc, fb_id: framebuffer, count_connectors: 1, mode_valid: 1 });
    setting.point("set_connectors_ptr", Uint32Array.of(connector)).array("mode").set(this.mode.bytes);
    await this.card.ioctl(drm.DRM_IOCTL_MODE_SETCRTC, setting);
    this.modeIsSet = true;
  }

  private async flip(framebuffer: number): Promise<void> {
    const { card, events } = this;
    const flip = drm.PageFlip.create({
      crtc_id: this.output.crtc,
      fb_id: framebuffer,
      flags: drm.DRM_MODE_PAGE_FLIP_EVENT,
    });
    // The event of a flip that was given up must not pass for this one's.
    card.read(events);
    await card.ioctl(drm.DRM_IOCTL_MODE_PAGE_FLIP, flip);
    const deadline = wallSeconds() + FLIP.mostSeconds;
    while (card.read(events) === 0) {
      if (wallSeconds() > deadline) throw new Error("a page flip did not finish");
      await pause(FLIP.pollSeconds);
    }
  }
}
