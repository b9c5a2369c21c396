import { causeOf } from "../ports/system-error.ts";
import { isGone } from "./errno.ts";
import { numbered, type Access, type Device, type SystemCalls } from "./system-calls.ts";
import { PERMISSION_SECONDS, repeat, wallSeconds } from "./waiting.ts";

export interface NodeFamily<Driver> {
  readonly folder: string;
  /** What comes before the number in a node's name. */
  readonly prefix: string;
  readonly access: Access;
  /** If it rejects, the node is tried again later. */
  attach(device: Device): Promise<Driver>;
  warn(message: string): void;
}

const SEARCH_SECONDS = 1;

/** Keeps a driver on each node of a family, as they come and go. */
export class HotPlug<Driver> {
  private readonly attached = new Map<string, { readonly device: Device; readonly driver: Driver }>();
  /** When to complain of each node that cannot be used. */
  private readonly complaints = new Map<string, number>();
  private readonly stop: () => void;
  private closed = false;

  constructor(
    private readonly system: SystemCalls,
    private readonly family: NodeFamily<Driver>,
  ) {
    this.stop = repeat(SEARCH_SECONDS, () => this.search());
  }

  get drivers(): Driver[] {
    return [...this.attached.values()].map(({ driver }) => driver);
  }

  /** For a driver whose device has failed. Its node is opened afresh if it is still there. */
  drop(failed: Driver): void {
    for (const [path, { device, driver }] of this.attached) {
      if (driver !== failed) continue;
      this.attached.delete(path);
      void device.close();
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    this.stop();
    const devices = [...this.attached.values()].map(({ device }) => device);
    this.attached.clear();
    await Promise.all(devices.map((device) => device.close()));
  }

  private async search(): Promise<void> {
    const { folder, prefix } = this.family;
    const paths = (await numbered(this.system, folder, prefix)).map((number) => `${folder}/${prefix}${number}`);
    for (const path of this.complaints.keys()) if (!paths.includes(path)) this.complaints.delete(path);
    for (const path of paths) if (!this.attached.has(path) && !this.closed) await this.attach(path);
  }

  private async attach(path: string): Promise<void> {
    let device: Device | undefined;
    try {
      device = await this.system.open(path, this.family.access);
      const driver = await this.family.attach(device);
      this.complaints.delete(path);
      if (this.closed) await device.close();
      else this.attached.set(path, { device, driver });
    } catch (error) {
      await device?.close();
      if (isGone(error)) return;
      const due = this.complaints.get(path) ?? wallSeconds() + PERMISSION_SECONDS;
      const overdue = wallSeconds() >= due;
      this.complaints.set(path, overdue ? Infinity : due);
      if (overdue) this.family.warn(`cannot use ${path}: ${causeOf(error)}`);
    }
  }
}
