// Asks a DRM card what is plugged into it.
import type { Device } from "../system-calls.ts";
import * as drm from "../uapi/drm.ts";
import type { Mode } from "./modes.ts";

export interface DrmMode extends Mode {
  /** The kernel's own description. */
  readonly bytes: Uint8Array;
}

export interface Output {
  readonly connector: number;
  readonly crtc: number;
  readonly modes: readonly DrmMode[];
}

/** `enum drm_connector_status`, which the kernel's headers do not export. Composite video is always unknown. */
const STATUS = { connected: 1, disconnected: 2, unknown: 3 };
/** The kernel keeps sets of each of these objects in 32 bits. */
const MOST_OBJECTS = 32;

const idList = (): Uint32Array => new Uint32Array(new ArrayBuffer(MOST_OBJECTS * Uint32Array.BYTES_PER_ELEMENT));

function modeOf(array: Uint8Array, index: number): DrmMode {
  const mode = drm.ModeInfo.at(array, index);
  return {
    width: mode.get("hdisplay"),
    height: mode.get("vdisplay"),
    refreshHz: mode.get("vrefresh"),
    preferred: (mode.get("type") & drm.DRM_MODE_TYPE_PREFERRED) !== 0,
    coarse: (mode.get("flags") & (drm.DRM_MODE_FLAG_INTERLACE | drm.DRM_MODE_FLAG_DBLCLK)) !== 0,
    bytes: mode.bytes,
  };
}

async function crtcFor(card: Device, encoders: Uint32Array, crtcs: readonly number[]): Promise<number | undefined> {
  for (const id of encoders) {
    const encoder = drm.Encoder.create({ encoder_id: id });
    await card.ioctl(drm.DRM_IOCTL_MODE_GETENCODER, encoder);
    const crtc = encoder.get("crtc_id") || crtcs.find((_, index) => (encoder.get("possible_crtcs") >> index) & 1);
    if (crtc) return crtc;
  }
  return undefined;
}

/** What the kernel last saw. Asking for one mode, and not none, spares the screen a new probe. */
export async function isPluggedIn(card: Device, id: number): Promise<boolean> {
  const connector = drm.Connector.create({ connector_id: id, count_modes: 1 });
  await card.ioctl(drm.DRM_IOCTL_MODE_GETCONNECTOR, connector.point("modes_ptr", drm.ModeInfo.create().bytes));
  return connector.get("connection") !== STATUS.disconnected;
}

/** The outputs that may have a screen, the surest first and HDMI before others. Undefined if the card has no sockets. */
export async function findOutputs(card: Device): Promise<Output[] | undefined> {
  const [crtcs, connectors] = [idList(), idList()];
  const resources = drm.CardResources.create({ count_crtcs: MOST_OBJECTS, count_connectors: MOST_OBJECTS });
  resources.point("crtc_id_ptr", crtcs).point("connector_id_ptr", connectors);
  await card.ioctl(drm.DRM_IOCTL_MODE_GETRESOURCES, resources);
  if (resources.get("count_connectors") === 0) return undefined;

  const outputs: (Output & { readonly sure: number; readonly hdmi: number })[] = [];
  let hasHdmi = false;
  for (const id of connectors.subarray(0, resources.get("count_connectors"))) {
    const probe = drm.Connector.create({ connector_id: id });
    await card.ioctl(drm.DRM_IOCTL_MODE_GETCONNECTOR, probe);
    const hdmi = probe.get("connector_type") === drm.DRM_MODE_CONNECTOR_HDMIA;
    hasHdmi ||= hdmi;
    const count = probe.get("count_modes");
    if (probe.get("connection") === STATUS.disconnected || count === 0) continue;

    const [modes, encoders] = [new Uint8Array(count * drm.ModeInfo.size), idList()];
    const connector = drm.Connector.create({ connector_id: id, count_modes: count, count_encoders: MOST_OBJECTS });
    connector.point("modes_ptr", modes).point("encoders_ptr", encoders);
    await card.ioctl(drm.DRM_IOCTL_MODE_GETCONNECTOR, connector);
    const crtc = await crtcFor(card, encoders.subarray(0, connector.get("count_encoders")), [
      ...crtcs.subarray(0, resources.get("count_crtcs")),
    ]);
    if (crtc === undefined || connector.get("count_modes") !== count) continue;
    outputs.push({
      connector: id,
      crtc,
      modes: Array.from({ length: count }, (_, index) => modeOf(modes, index)),
      sure: Number(connector.get("connection") === STATUS.connected),
      hdmi: Number(hdmi),
    });
  }
  // A Raspberry Pi's composite socket must not take the place of a television that is still switched off.
  return outputs.filter(({ sure }) => sure || !hasHdmi).sort((a, b) => b.sure - a.sure || b.hdmi - a.hdmi);
}
