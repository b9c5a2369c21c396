// linux/input.h.
import { INT, Layout, request } from "./struct.ts";

export const InputEvent = new Layout("input_event", 24, {
  input_event_sec: [0, "i64"],
  input_event_usec: [8, "i64"],
  type: [16, "u16"],
  code: [18, "u16"],
  value: [20, "i32"],
});

export const EVIOCGRAB = request("write", "E", 0x90, INT.size);
export const EVIOCSCLOCKID = request("write", "E", 0xa0, INT.size);
export const CLOCK_MONOTONIC = 1;

export const EV_SYN = 0;
export const EV_KEY = 1;
export const EV_MSC = 4;
export const MSC_SCAN = 4;
export const KEY_MAX = 0x2ff;
