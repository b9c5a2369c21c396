// linux/dvb/frontend.h and linux/dvb/dmx.h.
import { INT, Layout, request, SHORT } from "./struct.ts";

export const FrontendInfo = new Layout("dvb_frontend_info", 168, { name: [0, 128], caps: [164, "u32"] });
export const Property = new Layout("dtv_property", 76, {
  cmd: [0, "u32"],
  "u.data": [16, "u32"],
  "u.st.len": [16, "u8"],
  "u.st.stat[0].scale": [17, "u8"],
  "u.st.stat[0].svalue": [18, "i64"],
  "u.buffer.data": [16, 32],
  "u.buffer.len": [48, "u32"],
});
export const Properties = new Layout("dtv_properties", 16, { num: [0, "u32"], props: [8, "pointer"] });
export const PesFilter = new Layout("dmx_pes_filter_params", 20, {
  pid: [0, "u16"],
  input: [4, "u32"],
  output: [8, "u32"],
  pes_type: [12, "u32"],
  flags: [16, "u32"],
});

export const FE_GET_INFO = request("read", "o", 61, FrontendInfo.size);
export const FE_READ_STATUS = request("read", "o", 69, INT.size);
export const FE_READ_SIGNAL_STRENGTH = request("read", "o", 71, SHORT.size);
export const FE_SET_PROPERTY = request("write", "o", 82, Properties.size);
export const FE_GET_PROPERTY = request("read", "o", 83, Properties.size);
export const DMX_SET_PES_FILTER = request("write", "o", 44, PesFilter.size);
export const DMX_SET_BUFFER_SIZE = request("none", "o", 45);

export const DMX_IN_FRONTEND = 0;
export const DMX_OUT_TS_TAP = 2;
export const DMX_PES_OTHER = 20;
export const DMX_IMMEDIATE_START = 4;

export const FE_CAN_QAM_AUTO = 0x10000;
export const FE_HAS_CARRIER = 0x02;
export const FE_HAS_VITERBI = 0x04;
export const FE_HAS_SYNC = 0x08;
export const FE_HAS_LOCK = 0x10;
export const FE_TIMEDOUT = 0x20;
export const FE_SCALE_DECIBEL = 1;
export const FE_SCALE_RELATIVE = 2;
export const FE_SCALE_COUNTER = 3;

export const DTV_TUNE = 1;
export const DTV_CLEAR = 2;
export const DTV_FREQUENCY = 3;
export const DTV_MODULATION = 4;
export const DTV_BANDWIDTH_HZ = 5;
export const DTV_INVERSION = 6;
export const DTV_SYMBOL_RATE = 8;
export const DTV_INNER_FEC = 9;
export const DTV_DELIVERY_SYSTEM = 17;
export const DTV_ISDBT_PARTIAL_RECEPTION = 18;
export const DTV_ISDBT_SOUND_BROADCASTING = 19;
export const DTV_CODE_RATE_HP = 36;
export const DTV_CODE_RATE_LP = 37;
export const DTV_GUARD_INTERVAL = 38;
export const DTV_TRANSMISSION_MODE = 39;
export const DTV_HIERARCHY = 40;
export const DTV_ISDBT_LAYER_ENABLED = 41;
export const DTV_STREAM_ID = 42;
export const DTV_ENUM_DELSYS = 44;
export const DTV_LNA = 61;
export const DTV_STAT_SIGNAL_STRENGTH = 62;
export const DTV_STAT_CNR = 63;
export const DTV_STAT_PRE_ERROR_BIT_COUNT = 64;
export const DTV_STAT_PRE_TOTAL_BIT_COUNT = 65;
export const DTV_STAT_POST_ERROR_BIT_COUNT = 66;
export const DTV_STAT_POST_TOTAL_BIT_COUNT = 67;
export const DTV_STAT_ERROR_BLOCK_COUNT = 68;

export const SYS_DVBC_ANNEX_A = 1;
export const SYS_DVBC_ANNEX_B = 2;
export const SYS_DVBT = 3;
export const SYS_ISDBT = 8;
export const SYS_ATSC = 11;
export const SYS_DVBT2 = 16;

export const INVERSION_AUTO = 2;
export const FEC_AUTO = 9;
export const TRANSMISSION_MODE_AUTO = 2;
export const GUARD_INTERVAL_AUTO = 4;
export const HIERARCHY_AUTO = 4;
export const QAM_16 = 1;
export const QAM_32 = 2;
export const QAM_64 = 3;
export const QAM_128 = 4;
export const QAM_256 = 5;
export const QAM_AUTO = 6;
export const VSB_8 = 7;
