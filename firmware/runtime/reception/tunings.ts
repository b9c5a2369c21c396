import type { Hearing, MultiplexRef } from "../../../app/api.ts";
import type { Clock } from "../../../hal/ports/clock.ts";
import type { ConditionalAccess } from "../../../hal/ports/conditional-access.ts";
import { NoSignalError, SourceError, TunerBusyError, type Source } from "../../../hal/ports/tuner.ts";
import { EntitlementRouter } from "../access/entitlement-router.ts";
import { Backlog } from "./backlog.ts";
import type { MultiplexList } from "./multiplex-list.ts";
import { Multiplex, type MultiplexEvents } from "./multiplex.ts";
import type { ProgramTables } from "./program-tables.ts";

/** Who gets the one tuner of a band, the weakest first. Among equals, it stays with whoever has it. */
export const CLAIMS = { idle: 0, client: 1, viewer: 2, recording: 3 } as const;
export type Claim = (typeof CLAIMS)[keyof typeof CLAIMS];

export interface Member extends Partial<MultiplexEvents> {
  claim: Claim;
  /** It wants only the warnings. Call `membersChanged` after changing this. */
  doze: boolean;
}

/** A multiplex that is being received, for any number of members. */
export class SharedTuning {
  readonly members = new Set<Member>();
  readonly multiplex: Multiplex;
  hearing: Hearing | undefined;
  /** Its source has ended or failed. It keeps its backlog, but can be joined no more. */
  over = false;

  constructor(
    readonly ref: MultiplexRef,
    readonly source: Source,
    readonly tables: ProgramTables,
    readonly backlog: Backlog,
    clock: Clock,
    access: ConditionalAccess | undefined,
    private readonly loop: boolean,
  ) {
    const entitlements = access && new EntitlementRouter(access, tables);
    this.multiplex = new Multiplex(source, tables, clock, {
      tablesChanged: () => this.tell((member) => member.tablesChanged?.()),
      sectionsRead: (changed) => this.tell((member) => member.sectionsRead?.(changed)),
      signal: (report) => this.tell((member) => member.signal?.(report)),
      observed: (observation, at) => this.tell((member) => member.observed?.(observation, at)),
      opened: (hearing) => {
        this.hearing = hearing;
        this.tell((member) => member.opened?.(hearing));
      },
      batch: (batch) => {
        backlog.add(batch);
        entitlements?.push(batch.packets);
        this.tell((member) => member.batch?.(batch));
      },
      dozed: () => {
        backlog.clear();
        this.tell((member) => member.dozed?.());
      },
      ended: (again) => {
        if (again) backlog.clear();
        this.over = !again;
        this.tell((member) => member.ended?.(again));
      },
      failed: (error) => this.fail(error),
    });
  }

  get claim(): number {
    return Math.max(...Array.from(this.members, ({ claim }) => claim));
  }

  start(): void {
    this.multiplex.start(this.loop);
  }

  /**
   * Whether to tune here again, now that it has stopped for this cause or for none. An aerial, a server or a disk may be
   * put back, and a thread replaced. A recording that is played only once must not start over.
   */
  mayReturn(cause: unknown): boolean {
    if (typeof this.ref === "object" || this.multiplex.live) return true;
    if (!this.loop || cause === undefined || cause instanceof NoSignalError) return false;
    return this.source.repeatable || !(cause instanceof SourceError);
  }

  membersChanged(): void {
    this.multiplex.doze = [...this.members].every(({ doze }) => doze);
  }

  fail(error: unknown): void {
    this.over = true;
    this.multiplex.close();
    this.tell((member) => member.failed?.(error));
  }

  /** One who joins meanwhile has had the event from the backlog, and one who leaves wants it no more. */
  private tell(event: (member: Member) => void): void {
    for (const member of [...this.members]) if (this.members.has(member)) event(member);
  }
}

/** Lets the viewer, recordings and clients share what they can. Each source can be received at once, but one frequency. */
export class Tunings {
  private readonly all = new Set<SharedTuning>();
  private spare: Backlog | undefined;

  /** With `loop`, sources that are recordings start again at their end. */
  constructor(
    private readonly list: MultiplexList,
    private readonly clock: Clock,
    private readonly loop: boolean,
    private readonly access?: ConditionalAccess,
  ) {}

  /** The one that has the band's tuner. */
  get holder(): SharedTuning | undefined {
    return [...this.all].find(({ over, ref }) => !over && typeof ref === "object");
  }

  /** The one that is running there, if any is. */
  at(ref: MultiplexRef): SharedTuning | undefined {
    const place = this.list.placeOf(ref);
    return [...this.all].find((tuning) => !tuning.over && this.list.placeOf(tuning.ref) === place);
  }

  /** Undefined if there is no such source. Throws `TunerBusyError`. Only `opened` may be told before it returns. */
  join(ref: MultiplexRef, member: Member): SharedTuning | undefined {
    const running = this.at(ref);
    const tuning = running ?? this.open(ref, member.claim);
    if (!tuning) return undefined;
    tuning.members.add(member);
    tuning.membersChanged();
    if (!running) tuning.start();
    else if (tuning.hearing) member.opened?.(tuning.hearing);
    return tuning;
  }

  leave(tuning: SharedTuning, member: Member): void {
    if (!tuning.members.delete(member)) return;
    if (tuning.members.size > 0) return tuning.membersChanged();
    tuning.multiplex.close();
    this.all.delete(tuning);
    tuning.backlog.clear();
    this.spare = tuning.backlog;
  }

  /** Takes the band's tuner from weaker claims. Throws `TunerBusyError` if it is held by any other. */
  freeBand(claim: Claim): void {
    const { holder } = this;
    if (holder && holder.claim >= claim) throw new TunerBusyError();
    holder?.fail(new TunerBusyError());
  }

  private open(ref: MultiplexRef, claim: Claim): SharedTuning | undefined {
    const source = this.list.sourceOf(ref);
    if (!source) return undefined;
    if (typeof ref === "object") this.freeBand(claim);
    const tuning = new SharedTuning(
      ref,
      source,
      this.list.tablesOf(ref),
      this.spare ?? new Backlog(),
      this.clock,
      this.access,
      this.loop,
    );
    this.spare = undefined;
    this.all.add(tuning);
    return tuning;
  }
}
