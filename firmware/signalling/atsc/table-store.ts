import type { LongSection } from "../mpeg/section.ts";

const SECTION_OVERHEAD_BYTES = 512;
const OBJECT_BYTES = 96;

/** Roughly the memory that a parsed value takes, which for many tiny items is a hundred times their size on air. */
function footprint(value: unknown): number {
  if (typeof value === "string") return 2 * value.length;
  if (value instanceof Uint8Array) return OBJECT_BYTES;
  if (typeof value !== "object" || value === null) return 0;
  return Object.values(value).reduce((sum: number, part) => sum + footprint(part), OBJECT_BYTES);
}

interface Instance<T> {
  readonly pid: number;
  readonly id: number;
  readonly version: number;
  readonly parts: Map<number, { readonly table: T; readonly body: Uint8Array; readonly cost: number }>;
}

/** Parsed sections of one kind of table, within a budget. Past it, the instances longest unchanged are dropped. */
export class TableStore<T> {
  private readonly instances = new Map<string, Instance<T>>();
  private cost = 0;
  /** It has had to drop something for want of room. */
  overflowed = false;

  constructor(private readonly budgetBytes: number) {}

  /** `id` tells the instances on a PID apart. A new version replaces all sections of the old one. */
  put(pid: number, id: number, section: LongSection, table: T): void {
    const key = [pid, id].join();
    const held = this.instances.get(key);
    const instance: Instance<T> =
      held?.version === section.version ? held : { pid, id, version: section.version, parts: new Map() };
    this.remove(key);
    const cost = SECTION_OVERHEAD_BYTES + section.body.length + footprint(table);
    instance.parts.set(section.sectionNumber, { table, body: section.body, cost });
    this.instances.set(key, instance);
    this.cost += costOf(instance);
    if (this.cost > this.budgetBytes) this.makeRoom();
  }

  /** Whether `put` would change nothing, so that the section need not be parsed. */
  has(pid: number, id: number, section: LongSection): boolean {
    const held = this.instances.get([pid, id].join());
    const body = held?.version === section.version ? held.parts.get(section.sectionNumber)?.body : undefined;
    return body?.length === section.body.length && body.every((byte, at) => byte === section.body[at]);
  }

  drop(unwanted: (pid: number, version: number) => boolean): void {
    for (const [key, { pid, version }] of this.instances) if (unwanted(pid, version)) this.remove(key);
  }

  /** The sections of each instance, in order. */
  all(wanted: (id: number) => boolean = () => true): { pid: number; table: T }[] {
    return [...this.instances.values()]
      .filter(({ id }) => wanted(id))
      .flatMap(({ pid, parts }) => [...parts].sort(([a], [b]) => a - b).map(([, { table }]) => ({ pid, table })));
  }

  /** Frees a tenth at once, so that a full store is not searched for every section. */
  private makeRoom(): void {
    this.overflowed = true;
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
