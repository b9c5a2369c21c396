import type { LongSection } from "../mpeg/section.ts";

/** Charged on top of a section's bytes, so that a flood of tiny ones is bounded too. */
const SECTION_OVERHEAD_BYTES = 256;

interface Instance<T> {
  readonly pid: number;
  readonly version: number;
  readonly parts: Map<number, { readonly table: T; readonly cost: number }>;
}

/** Parsed sections of one kind of table, within a budget. Past it, the instances longest unchanged are dropped. */
export class TableStore<T> {
  private readonly instances = new Map<string, Instance<T>>();
  private cost = 0;

  constructor(private readonly budgetBytes: number) {}

  /** `id` tells the instances on a PID apart. A new version replaces all sections of the old one. */
  put(pid: number, id: number, section: LongSection, table: T): void {
    const key = [pid, id].join();
    const held = this.instances.get(key);
    const instance: Instance<T> =
      held?.version === section.version ? held : { pid, version: section.version, parts: new Map() };
    this.remove(key);
    instance.parts.set(section.sectionNumber, { table, cost: section.body.length + SECTION_OVERHEAD_BYTES });
    this.instances.set(key, instance);
    this.cost += costOf(instance);
    if (this.cost > this.budgetBytes) this.makeRoom();
  }

  drop(unwanted: (pid: number, version: number) => boolean): void {
    for (const [key, { pid, version }] of this.instances) if (unwanted(pid, version)) this.remove(key);
  }

  /** The sections of each instance, in order. */
  all(): { pid: number; table: T }[] {
    return [...this.instances.values()].flatMap(({ pid, parts }) =>
      [...parts].sort(([a], [b]) => a - b).map(([, { table }]) => ({ pid, table })),
    );
  }

  /** Frees a tenth at once, so that a full store is not searched for every section. */
  private makeRoom(): void {
    for (const key of this.instances.keys()) {
      if (this.cost <= 0.9 * this.budgetBytes) return;
      this.remove(key);
    }
  }

  private remove(key: string): void {
    const instance = this.instances.get(key);
    if (instance) this.cost -= costOf(instance);
    this.instances.delete(key);
  }
}

function costOf({ parts }: Instance<unknown>): number {
  return [...parts.values()].reduce((sum, { cost }) => sum + cost, 0);
}
