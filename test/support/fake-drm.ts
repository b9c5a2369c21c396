// A DRM card with one HDMI socket, which notes what reaches the screen and when.
import * as drm from "../../hal/linux/uapi/drm.ts";
import type { Argument } from "../../hal/linux/uapi/struct.ts";
import { failure, now, pointee, type FakeNode } from "./fake-linux.ts";

const IDS = { crtc: 31, encoder: 32, connector: 33 };
const PITCH_ALIGNMENT = 64;
export const REFRESH_HZ = 50;

const giveId = (argument: Argument, [offset]: readonly [number, unknown], id: number) =>
  pointee(argument, offset).set(new Uint8Array(Uint32Array.of(id).buffer));

export class FakeCard implements FakeNode {
  connected = true;
  canFlip = true;
  mostBuffers = Infinity;
  pitch = 0;
  /** The width of the mode that is set, if the output is on. */
  width: number | undefined;
  readonly shown: { at: number; pixels: Uint8Array; flipped: boolean }[] = [];
  /** A buffer has been drawn in while it was on the screen. */
  torn = false;
  private readonly buffers: Uint8Array[] = [];
  private front: Uint8Array | undefined;
  private flipping = false;
  private events = 0;

  /** The first mode is the preferred one. */
  constructor(private readonly modes: [width: number, height: number][]) {}

  map(offset: number) {
    return this.buffers[offset];
  }

  read() {
    const { events } = this;
    this.events = 0;
    return events * drm.VblankEvent.size;
  }

  ioctl(request: number, argument: Argument) {
    const { bytes } = argument;
    switch (request) {
      case drm.DRM_IOCTL_MODE_GETRESOURCES:
        giveId(argument, drm.CardResources.members.crtc_id_ptr, IDS.crtc);
        giveId(argument, drm.CardResources.members.connector_id_ptr, IDS.connector);
        return void drm.CardResources.at(bytes).assign({ count_crtcs: 1, count_connectors: 1 });
      case drm.DRM_IOCTL_MODE_GETCONNECTOR:
        return this.describeConnector(argument);
      case drm.DRM_IOCTL_MODE_GETENCODER:
        return void drm.Encoder.at(bytes).set("possible_crtcs", 1);
      case drm.DRM_IOCTL_MODE_CREATE_DUMB: {
        if (this.buffers.length === this.mostBuffers) throw failure("ENOMEM");
        const dumb = drm.CreateDumb.at(bytes);
        this.pitch = Math.ceil((4 * dumb.get("width")) / PITCH_ALIGNMENT) * PITCH_ALIGNMENT;
        const size = this.pitch * dumb.get("height");
        return void dumb.assign({ pitch: this.pitch, size, handle: this.buffers.push(new Uint8Array(size)) });
      }
      case drm.DRM_IOCTL_MODE_ADDFB:
        return void drm.Framebuffer.at(bytes).set("fb_id", drm.Framebuffer.at(bytes).get("handle"));
      case drm.DRM_IOCTL_MODE_MAP_DUMB:
        return void drm.MapDumb.at(bytes).set("offset", drm.MapDumb.at(bytes).get("handle") - 1);
      case drm.DRM_IOCTL_MODE_SETCRTC: {
        const crtc = drm.Crtc.at(bytes);
        if (crtc.get("crtc_id") !== IDS.crtc) throw failure("ENOENT");
        this.width = crtc.get("mode_valid") ? drm.ModeInfo.at(crtc.array("mode")).get("hdisplay") : undefined;
        return this.scanOut(this.buffers[crtc.get("fb_id") - 1], false);
      }
      case drm.DRM_IOCTL_MODE_PAGE_FLIP:
        return this.flip(this.buffers[drm.PageFlip.at(bytes).get("fb_id") - 1]);
      default:
        throw failure("ENOTTY");
    }
  }

  private describeConnector(argument: Argument) {
    const connector = drm.Connector.at(argument.bytes);
    const modes = this.connected ? this.modes : [];
    if (connector.get("count_encoders") > 0) giveId(argument, drm.Connector.members.encoders_ptr, IDS.encoder);
    if (connector.get("count_modes") >= modes.length) {
      modes.forEach(([hdisplay, vdisplay], index) => {
        const type = index === 0 ? drm.DRM_MODE_TYPE_PREFERRED : 0;
        const array = pointee(argument, drm.Connector.members.modes_ptr[0]);
        drm.ModeInfo.at(array, index).assign({ hdisplay, vdisplay, vrefresh: REFRESH_HZ, type });
      });
    }
    connector.assign({
      count_modes: modes.length,
      count_encoders: 1,
      connector_type: drm.DRM_MODE_CONNECTOR_HDMIA,
      connection: this.connected ? 1 : 2,
    });
  }

  private flip(buffer: Uint8Array) {
    if (!this.canFlip) throw failure("EINVAL");
    if (this.flipping || this.width === undefined) throw failure("EBUSY");
    this.flipping = true;
    const periodMs = 1000 / REFRESH_HZ;
    const atBlank = () => {
      this.scanOut(buffer, true);
      this.flipping = false;
      this.events++;
    };
    setTimeout(atBlank, periodMs - (performance.now() % periodMs));
  }

  private scanOut(buffer: Uint8Array | undefined, flipped: boolean) {
    this.torn ||= this.front !== undefined && Buffer.compare(this.front, this.shown.at(-1).pixels) !== 0;
    this.front = buffer;
    if (buffer) this.shown.push({ at: now(), pixels: buffer.slice(), flipped });
  }
}
