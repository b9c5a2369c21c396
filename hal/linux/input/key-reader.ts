import type { Key } from "../../ports/remote.ts";
import type { Device } from "../system-calls.ts";
import { EV_KEY, EV_MSC, EV_SYN, InputEvent, MSC_SCAN } from "../uapi/input.ts";
import type { KeyMap } from "./key-map.ts";

const KEY_VALUE = { released: 0, pressed: 1, repeated: 2 };
const EVENTS_PER_READ = 64;
const FIRST_REPEAT_SECONDS = 0.4;
/** The least time between repeats. Other keys act once however long they are held. */
const REPEAT_SECONDS: Partial<Record<Key, number>> = {
  up: 0.09,
  down: 0.09,
  left: 0.09,
  right: 0.09,
  "volume-up": 0.09,
  "volume-down": 0.09,
  "channel-up": 0.35,
  "channel-down": 0.35,
};
/** A button that is held is sent again about every 110 ms. A longer silence means that it was let go. */
const SCAN_GAP_SECONDS = 0.2;

/** Turns the events of one input device into keys. */
export class KeyReader {
  private readonly events = new Uint8Array(EVENTS_PER_READ * InputEvent.size);
  private held: { readonly key: Key; repeatsAt: number } | undefined;
  /** The events up to the next EV_SYN. */
  private report: { scan?: number; hasKey?: boolean } = {};
  private lastScan = { scan: NaN, time: -Infinity };
  /** The key code that the kernel gave a scan code of the map, since its repeats come without one. */
  private scanned: { readonly code: number; readonly scan: number } | undefined;
  private keys: Key[] = [];

  constructor(
    private readonly device: Device,
    private readonly map: KeyMap,
  ) {}

  /** The keys since the last call. Throws if the device has gone. */
  read(): Key[] {
    const count = this.device.read(this.events) / InputEvent.size;
    this.keys = [];
    for (let index = 0; index < count; index++) {
      const event = InputEvent.at(this.events, index);
      const [type, code, value] = [event.get("type"), event.get("code"), event.get("value")];
      const time = event.get("input_event_sec") + event.get("input_event_usec") / 1e6;
      if (type === EV_MSC && code === MSC_SCAN) this.report.scan = value >>> 0;
      else if (type === EV_KEY) this.onKey(code, value, time);
      else if (type === EV_SYN) this.endReport(time);
    }
    return this.keys;
  }

  private onKey(code: number, value: number, time: number): void {
    const { scan } = this.report;
    this.report.hasKey = true;
    if (value === KEY_VALUE.pressed) {
      this.scanned = scan !== undefined && this.map.scans.has(scan) ? { code, scan } : undefined;
    }
    const key = this.scanned?.code === code ? this.map.scans.get(this.scanned.scan) : this.map.codes.get(code);
    if (value === KEY_VALUE.pressed) this.press(key, time);
    else if (value === KEY_VALUE.repeated) this.hold(key, time);
  }

  /** A button that the kernel has no key for comes as a scan code alone, with no release. */
  private endReport(time: number): void {
    const { scan, hasKey } = this.report;
    this.report = {};
    if (scan === undefined || hasKey || scan === this.scanned?.scan || !this.map.scans.has(scan)) return;
    const stillHeld = scan === this.lastScan.scan && time - this.lastScan.time < SCAN_GAP_SECONDS;
    this.lastScan = { scan, time };
    if (stillHeld) this.hold(this.map.scans.get(scan), time);
    else this.press(this.map.scans.get(scan), time);
  }

  private press(key: Key | undefined, time: number): void {
    this.held = key && { key, repeatsAt: time + FIRST_REPEAT_SECONDS };
    if (key) this.keys.push(key);
  }

  private hold(key: Key | undefined, time: number): void {
    const { held } = this;
    const interval = key && REPEAT_SECONDS[key];
    if (!held || held.key !== key || interval === undefined || time < held.repeatsAt) return;
    held.repeatsAt = time + interval;
    // Repeats that piled up while the box was busy would overshoot.
    if (this.keys.at(-1) !== key) this.keys.push(held.key);
  }
}
