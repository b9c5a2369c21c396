// linux/watchdog.h.
import { INT, request } from "./struct.ts";

export const WDIOC_KEEPALIVE = request("read", "W", 5, INT.size);
export const WDIOC_SETTIMEOUT = request("both", "W", 6, INT.size);
export const WDIOC_GETTIMEOUT = request("read", "W", 7, INT.size);
