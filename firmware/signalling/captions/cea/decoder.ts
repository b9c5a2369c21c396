import type { CaptionPage, TimedPage } from "../page.ts";
import { CcType, readCcData } from "./cc-data.ts";
import { DtvccPackets } from "./dtvcc-packets.ts";
import { DtvccService, type ServiceHints } from "./dtvcc-service.ts";
import { Line21Field } from "./line21-field.ts";

/** CC1 to CC4 of CEA-608, or services 1 to 63 of CEA-708. */
export interface CeaChannel {
  readonly kind: "cc" | "service";
  readonly number: number;
}

/** A caption that nothing has touched for this many seconds has been forgotten by its sender. */
const STALE = 16;

/** Decodes every CEA-608 channel and CEA-708 service of a video stream. */
export class CeaDecoder {
  private readonly fields = [new Line21Field(false), new Line21Field(true)] as const;
  private readonly screens = this.fields.flatMap(({ channels }) => channels.map(({ screen }) => screen));
  private readonly services = new Map<number, DtvccService>();
  private readonly packets = new DtvccPackets((number, block, cut) => this.service(number).push(block, cut, this.time));
  private time = 0;

  constructor(private readonly emit: (channel: CeaChannel, timed: TimedPage) => void) {}

  describe(service: number, hints: ServiceHints): void {
    this.service(service).hints = hints;
  }

  /** Takes every picture's user data, in display order. */
  push(userData: readonly Uint8Array[], time: number): void {
    this.time = time;
    for (const service of this.services.values()) service.advanceTo(time);
    for (const pair of readCcData(userData)) {
      if (pair.type >= CcType.packetData) this.packets.push(pair);
      else this.fields[pair.type === CcType.field1 ? 0 : 1].push(pair.first, pair.second);
    }
    this.screens.forEach((screen, index) => this.report("cc", index + 1, screen));
    for (const [number, service] of this.services) this.report("service", number, service);
  }

  private service(number: number): DtvccService {
    const service = this.services.get(number) ?? new DtvccService();
    this.services.set(number, service);
    return service;
  }

  private report(
    kind: CeaChannel["kind"],
    number: number,
    screen: { touched: boolean; readonly page: CaptionPage | undefined },
  ): void {
    if (!screen.touched) return;
    screen.touched = false;
    this.emit({ kind, number }, { time: this.time, until: this.time + STALE, page: screen.page });
  }
}
