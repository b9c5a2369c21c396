import type { DocumentFormat, StorageProblem } from "../../../app/api/documents.ts";
import type { Storage } from "../../../hal/ports/storage.ts";
import { causeOf } from "../../../hal/ports/system-error.ts";
import { examine, type Finding, type SoundDocument } from "./examine.ts";

/** A small document's text, or what makes a large one's, a piece at a time. */
export type Content = string | (() => Iterable<string>);

/** One document and its good copy, and the rules for when either may be replaced. Calls must not overlap. */
export class GuardedDocument {
  private readonly copyName: string;
  /** It is newer or cannot be read, and is left alone. */
  private locked = false;
  private copyIsNewer = false;
  /** What is stored under the main name is known to be sound. */
  private sound = false;
  /** The last write failed, and that has been told. */
  private failing = false;

  constructor(
    private readonly storage: Storage,
    private readonly name: string,
    private readonly format: DocumentFormat,
    private readonly trouble: (problem: StorageProblem, message: string) => void,
  ) {
    this.copyName = `${name}.good`;
  }

  /** With `mirrored`, a copy that is missing or behind is brought up to date. It never rejects. */
  async read(mirrored: boolean): Promise<SoundDocument | undefined> {
    const main = await this.examine(this.name);
    this.sound = main.state === "sound";
    if (main.state === "damaged") return this.recover(main.cause);
    if (this.lockIfForeign(main)) return undefined;
    // A copy that cannot be made takes nothing from the document, and the next write will tell of the cause.
    if (main.state === "sound" && mirrored) await this.writeCopy(main.text).catch(() => undefined);
    return main.state === "sound" ? main : undefined;
  }

  /** False if it failed and is worth another try. It never rejects. */
  async write(content: Content): Promise<boolean> {
    if (this.locked) return true;
    try {
      await (typeof content === "string" ? this.writeSmall(content) : this.writeLarge(content));
      this.failing = false;
    } catch (error) {
      this.fail(error);
    }
    return !this.failing;
  }

  private async writeSmall(text: string): Promise<void> {
    if (!(await this.clearTheWay())) return;
    await this.storage.write(this.name, text);
    await this.writeCopy(text);
  }

  /** The generation before serves as the copy. Only the first is written twice. */
  private async writeLarge(pieces: () => Iterable<string>): Promise<void> {
    if (this.sound) return this.storage.write(this.name, pieces(), this.copyIsNewer ? undefined : this.copyName);
    if (!(await this.clearTheWay())) return;
    await this.storage.write(this.name, pieces());
    this.sound = true;
    this.copyIsNewer = (await this.examine(this.copyName)).state === "newer";
    if (!this.copyIsNewer) await this.storage.write(this.copyName, pieces());
  }

  /** Another process may have changed the document since it was read. False if it must now be left alone. */
  private async clearTheWay(): Promise<boolean> {
    const main = await this.examine(this.name);
    if (main.state === "unreadable") throw new Error(main.cause);
    if (main.state === "damaged") await this.storage.setAside(this.name);
    return !this.lockIfForeign(main);
  }

  private async writeCopy(text: string): Promise<void> {
    const copy = await this.examine(this.copyName);
    if (copy.state === "newer" || (copy.state === "sound" && copy.text === text)) return;
    await this.storage.write(this.copyName, text);
  }

  private async recover(cause: string): Promise<SoundDocument | undefined> {
    const copy = await this.examine(this.copyName);
    if (copy.state === "newer" && this.lockIfForeign(copy)) return undefined;
    const good = copy.state === "sound" ? copy : undefined;
    let aside = "";
    try {
      // It stays in place until it is replaced: were it absent, a power cut now would look like a fresh start.
      aside = `; the damaged file is kept as ${await this.storage.setAside(this.name)}`;
      await (good ? this.storage.write(this.name, good.text) : this.storage.remove(this.name));
      this.sound = good !== undefined;
    } catch (error) {
      this.fail(error);
    }
    const outcome = good ? "its last good copy is used" : "it has no good copy, so it starts afresh";
    this.trouble(good ? "restored" : "lost", `the ${this.name} file is damaged (${cause}): ${outcome}${aside}`);
    return good;
  }

  private lockIfForeign(found: Finding): boolean {
    if (found.state !== "newer" && found.state !== "unreadable") return false;
    this.locked = true;
    const what =
      found.state === "newer" ? `the ${this.name} file is from a newer version` : `cannot read the ${this.name}`;
    this.trouble(found.state, `${what}, so changes will not be kept: ${found.cause}`);
    return true;
  }

  private fail(error: unknown): void {
    if (!this.failing) this.trouble("unwritable", `cannot save the ${this.name}: ${causeOf(error)}`);
    this.failing = true;
  }

  private examine(name: string): Promise<Finding> {
    return examine(this.storage, name, this.format);
  }
}
