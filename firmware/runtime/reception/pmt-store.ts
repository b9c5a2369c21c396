import { parsePmt, type Pmt } from "../../signalling/mpeg/pmt.ts";
import type { LongSection } from "../../signalling/mpeg/section.ts";
import { MOST_PMT_BYTES } from "../information/excesses.ts";

/** Counting each as at least this long bounds their number too. */
const LEAST_BYTES = 512;

const weightOf = ({ body }: LongSection): number => Math.max(LEAST_BYTES, body.length);

/** The latest PMT of each programme. One may come before the PAT lists it, so those that are not listed are kept too. */
export class PmtStore {
  readonly held = new Map<number, { readonly pid: number; readonly pmt: Pmt; readonly bytes: number }>();
  private bytes = 0;

  /** Returns false if there is no room for it. For a programme that is listed, those that are not make way. */
  makeRoom(section: LongSection, isListed: (serviceId: number) => boolean): boolean {
    const { tableIdExtension: serviceId } = section;
    const fits = (): boolean =>
      this.bytes - (this.held.get(serviceId)?.bytes ?? 0) + weightOf(section) <= MOST_PMT_BYTES;
    if (!fits() && isListed(serviceId)) for (const other of this.held.keys()) if (!isListed(other)) this.remove(other);
    return fits();
  }

  add(pid: number, section: LongSection): void {
    const bytes = weightOf(section);
    this.bytes += bytes - (this.held.get(section.tableIdExtension)?.bytes ?? 0);
    this.held.set(section.tableIdExtension, { pid, pmt: parsePmt(section), bytes });
  }

  private remove(serviceId: number): void {
    this.bytes -= this.held.get(serviceId)?.bytes ?? 0;
    this.held.delete(serviceId);
  }
}
