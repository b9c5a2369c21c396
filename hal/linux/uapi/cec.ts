// linux/cec.h.
import { INT, Layout, request, SHORT } from "./struct.ts";

export const Message = new Layout("cec_msg", 56, { len: [16, "u32"], msg: [32, 16], tx_status: [50, "u8"] });
export const LogicalAddresses = new Layout("cec_log_addrs", 92, {
  "log_addr[0]": [0, "u8"],
  log_addr_mask: [4, "u16"],
  cec_version: [6, "u8"],
  num_log_addrs: [7, "u8"],
  vendor_id: [8, "u32"],
  flags: [12, "u32"],
  osd_name: [16, 15],
  "primary_device_type[0]": [31, "u8"],
  "log_addr_type[0]": [35, "u8"],
  "all_device_types[0]": [39, "u8"],
});

export const CEC_ADAP_G_PHYS_ADDR = request("read", "a", 1, SHORT.size);
export const CEC_ADAP_G_LOG_ADDRS = request("read", "a", 3, LogicalAddresses.size);
export const CEC_ADAP_S_LOG_ADDRS = request("both", "a", 4, LogicalAddresses.size);
export const CEC_TRANSMIT = request("both", "a", 5, Message.size);
export const CEC_RECEIVE = request("both", "a", 6, Message.size);
export const CEC_S_MODE = request("write", "a", 9, INT.size);

export const CEC_MODE_INITIATOR = 0x01;
export const CEC_MODE_FOLLOWER = 0x10;
export const CEC_LOG_ADDRS_FL_ALLOW_RC_PASSTHRU = 2;
export const CEC_LOG_ADDR_TV = 0;
export const CEC_LOG_ADDR_UNREGISTERED = 15;
export const CEC_LOG_ADDR_BROADCAST = 15;
export const CEC_LOG_ADDR_TYPE_PLAYBACK = 3;
export const CEC_VENDOR_ID_NONE = 0xffffffff;
export const CEC_OP_CEC_VERSION_1_4 = 5;
export const CEC_OP_PRIM_DEVTYPE_PLAYBACK = 4;
export const CEC_OP_ALL_DEVTYPE_PLAYBACK = 0x10;
export const CEC_OP_POWER_STATUS_ON = 0;
export const CEC_OP_POWER_STATUS_STANDBY = 1;
export const CEC_OP_MENU_STATE_ACTIVATED = 0;
export const CEC_OP_ABORT_UNRECOGNIZED_OP = 0;

export const CEC_MSG_FEATURE_ABORT = 0x00;
export const CEC_MSG_IMAGE_VIEW_ON = 0x04;
export const CEC_MSG_STANDBY = 0x36;
export const CEC_MSG_USER_CONTROL_PRESSED = 0x44;
export const CEC_MSG_USER_CONTROL_RELEASED = 0x45;
export const CEC_MSG_ROUTING_CHANGE = 0x80;
export const CEC_MSG_ACTIVE_SOURCE = 0x82;
export const CEC_MSG_REQUEST_ACTIVE_SOURCE = 0x85;
export const CEC_MSG_SET_STREAM_PATH = 0x86;
export const CEC_MSG_MENU_REQUEST = 0x8d;
export const CEC_MSG_MENU_STATUS = 0x8e;
export const CEC_MSG_GIVE_DEVICE_POWER_STATUS = 0x8f;
export const CEC_MSG_REPORT_POWER_STATUS = 0x90;
export const CEC_MSG_INACTIVE_SOURCE = 0x9d;
