// drm/drm.h and drm/drm_mode.h.
import { Layout, request } from "./struct.ts";

export const ModeInfo = new Layout("drm_mode_modeinfo", 68, {
  hdisplay: [4, "u16"],
  vdisplay: [14, "u16"],
  vrefresh: [24, "u32"],
  flags: [28, "u32"],
  type: [32, "u32"],
});
export const CardResources = new Layout("drm_mode_card_res", 64, {
  crtc_id_ptr: [8, "pointer"],
  connector_id_ptr: [16, "pointer"],
  count_crtcs: [36, "u32"],
  count_connectors: [40, "u32"],
});
export const Connector = new Layout("drm_mode_get_connector", 80, {
  encoders_ptr: [0, "pointer"],
  modes_ptr: [8, "pointer"],
  count_modes: [32, "u32"],
  count_encoders: [40, "u32"],
  connector_id: [48, "u32"],
  connector_type: [52, "u32"],
  connection: [60, "u32"],
});
export const Encoder = new Layout("drm_mode_get_encoder", 20, {
  encoder_id: [0, "u32"],
  crtc_id: [8, "u32"],
  possible_crtcs: [12, "u32"],
});
export const Crtc = new Layout("drm_mode_crtc", 104, {
  set_connectors_ptr: [0, "pointer"],
  count_connectors: [8, "u32"],
  crtc_id: [12, "u32"],
  fb_id: [16, "u32"],
  mode_valid: [32, "u32"],
  mode: [36, ModeInfo.size],
});
export const CreateDumb = new Layout("drm_mode_create_dumb", 32, {
  height: [0, "u32"],
  width: [4, "u32"],
  bpp: [8, "u32"],
  handle: [16, "u32"],
  pitch: [20, "u32"],
  size: [24, "i64"],
});
export const MapDumb = new Layout("drm_mode_map_dumb", 16, { handle: [0, "u32"], offset: [8, "i64"] });
export const Framebuffer = new Layout("drm_mode_fb_cmd", 28, {
  fb_id: [0, "u32"],
  width: [4, "u32"],
  height: [8, "u32"],
  pitch: [12, "u32"],
  bpp: [16, "u32"],
  depth: [20, "u32"],
  handle: [24, "u32"],
});
export const PageFlip = new Layout("drm_mode_crtc_page_flip", 24, {
  crtc_id: [0, "u32"],
  fb_id: [4, "u32"],
  flags: [8, "u32"],
});
export const VblankEvent = new Layout("drm_event_vblank", 32, {});

export const DRM_IOCTL_MODE_GETRESOURCES = request("both", "d", 0xa0, CardResources.size);
export const DRM_IOCTL_MODE_SETCRTC = request("both", "d", 0xa2, Crtc.size);
export const DRM_IOCTL_MODE_GETENCODER = request("both", "d", 0xa6, Encoder.size);
export const DRM_IOCTL_MODE_GETCONNECTOR = request("both", "d", 0xa7, Connector.size);
export const DRM_IOCTL_MODE_ADDFB = request("both", "d", 0xae, Framebuffer.size);
export const DRM_IOCTL_MODE_PAGE_FLIP = request("both", "d", 0xb0, PageFlip.size);
export const DRM_IOCTL_MODE_CREATE_DUMB = request("both", "d", 0xb2, CreateDumb.size);
export const DRM_IOCTL_MODE_MAP_DUMB = request("both", "d", 0xb3, MapDumb.size);

export const DRM_MODE_TYPE_PREFERRED = 0x08;
export const DRM_MODE_FLAG_INTERLACE = 0x10;
export const DRM_MODE_FLAG_DBLCLK = 0x1000;
export const DRM_MODE_PAGE_FLIP_EVENT = 1;
export const DRM_MODE_CONNECTOR_HDMIA = 11;
