import type { DocumentFormat, StorageProblem } from "../../../app/api/documents.ts";
import type { Cancel, Clock } from "../../../hal/ports/clock.ts";
import type { Storage } from "../../../hal/ports/storage.ts";
import type { SoundDocument } from "./examine.ts";
import { GuardedDocument, type Content } from "./guarded-document.ts";

/** The least time between two writes of one document, in seconds. */
const WRITE_SPACING = 10;
/** A write that failed is tried again after this long, since a full disk may have been cleared. */
const RETRY_SPACING = 300;

interface Slot {
  readonly document: GuardedDocument;
  /** What was last read or handed in, if it is small. */
  text?: string | undefined;
  waiting?: Content | undefined;
  notBefore: number;
  cancelTimer?: Cancel | undefined;
}

/** The box's stored documents: checked as they are read, each with a good copy, and written sparingly. */
export class Documents {
  private readonly slots = new Map<string, Slot>();
  private lastWork: Promise<unknown> = Promise.resolve();

  /** `trouble` gets a message of one line, which names the cause. */
  constructor(
    private readonly storage: Storage,
    private readonly clock: Clock,
    private readonly trouble: (name: string, problem: StorageProblem, message: string) => void,
  ) {}

  /** Sound text of a version that `format` knows, or undefined. It never rejects. */
  async load(name: string, format: DocumentFormat): Promise<string | undefined> {
    const slot = this.open(name, format);
    const text = (await this.inTurn(() => slot.document.read(true)))?.text;
    return (slot.text ??= text);
  }

  /** As `load`, for a document that is written by `saveLarge`. It comes parsed, and its text is not kept. */
  async loadLarge(name: string, format: DocumentFormat): Promise<SoundDocument["fields"] | undefined> {
    const { document } = this.open(name, format);
    return (await this.inTurn(() => document.read(false)))?.fields;
  }

  /**
   * The first write goes at once, and later ones are spaced out. Nothing is written if the text is unchanged, or if the
   * stored document is newer or unreadable. `load` must have been called for the name, to give its format.
   */
  save(name: string, text: string): void {
    const slot = this.slotOf(name);
    if (text === slot.text) return;
    slot.text = text;
    this.offer(slot, text);
  }

  /** As `save`. The text is made while it is written, perhaps more than once, and the one before is its good copy. */
  saveLarge(name: string, pieces: () => Iterable<string>): void {
    this.offer(this.slotOf(name), pieces);
  }

  /** Writes what is waiting. It never rejects, and sets no timer: what fails waits for the next call. */
  async flush(): Promise<void> {
    await Promise.all(Array.from(this.slots.values(), (slot) => this.write(slot, false)));
  }

  private open(name: string, format: DocumentFormat): Slot {
    const slot = this.slots.get(name) ?? {
      document: new GuardedDocument(this.storage, name, format, (...news) => this.trouble(name, ...news)),
      notBefore: -Infinity,
    };
    this.slots.set(name, slot);
    return slot;
  }

  private slotOf(name: string): Slot {
    const slot = this.slots.get(name);
    if (!slot) throw new Error(`${name} was saved without being loaded`);
    return slot;
  }

  private offer(slot: Slot, content: Content): void {
    slot.waiting = content;
    if (this.clock.now() >= slot.notBefore) void this.write(slot);
    else this.writeAt(slot, slot.notBefore);
  }

  private writeAt(slot: Slot, time: number): void {
    this.stopTimer(slot);
    slot.cancelTimer = this.clock.at(time, () => void this.write(slot));
  }

  private stopTimer(slot: Slot): void {
    slot.cancelTimer?.();
    slot.cancelTimer = undefined;
  }

  private write(slot: Slot, retry = true): Promise<void> {
    if (slot.waiting !== undefined) slot.notBefore = this.clock.now() + WRITE_SPACING;
    return this.inTurn(async () => {
      const content = slot.waiting;
      slot.waiting = undefined;
      this.stopTimer(slot);
      if (content === undefined || (await slot.document.write(content))) return;
      slot.waiting ??= content;
      if (retry && !slot.cancelTimer) this.writeAt(slot, this.clock.now() + RETRY_SPACING);
    });
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.lastWork.then(work);
    this.lastWork = result.catch(() => undefined);
    return this.clock.hold(result);
  }
}
