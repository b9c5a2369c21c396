import { copyFile, link, mkdir, open, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Storage, StoredText } from "../ports/storage.ts";
import { errorCode } from "../ports/system-error.ts";
import { decodeText } from "../ports/text.ts";

/** A draft bears the id of its process, so two that share a folder never write to the same one. */
const draftOf = (path: string): string => `${path}.${process.pid}.new`;
const DRAFT_NAME = /\.json\.(\d+)\.new$/;

let lastChange: Promise<unknown> = Promise.resolve();

/** One change at a time in the whole process, since all its storages name their drafts alike. */
function inTurn<T>(change: () => Promise<T>): Promise<T> {
  const result = lastChange.then(change);
  lastChange = result.catch(() => undefined);
  return result;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

async function readIfPresent(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

async function writeSynced(path: string, content: StoredText | Uint8Array): Promise<void> {
  const file = await open(path, "wx");
  try {
    await writeFile(file, content);
    await file.sync();
  } finally {
    await file.close();
  }
}

async function sync(path: string, mode: "r" | "r+"): Promise<void> {
  const file = await open(path, mode);
  await file.sync().finally(() => file.close());
}

/** A second name for a file, or a copy of it on a file system that has no links, such as FAT. */
async function linkOrCopy(from: string, to: string): Promise<void> {
  try {
    await link(from, to);
  } catch {
    await copyFile(from, to);
    await sync(to, "r+");
  }
}

/** `make` creates the new file under another name, and leaves it synced. */
async function replace(path: string, make: (draft: string) => Promise<void>): Promise<void> {
  const draft = draftOf(path);
  try {
    await make(draft);
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true }).catch(() => undefined);
  }
  // The rename lasts only once the folder is synced too, which Windows neither needs nor allows.
  if (process.platform !== "win32") await sync(dirname(path), "r");
}

/** A file for each document, replaced by write, sync, rename. */
export class FolderStorage implements Storage {
  constructor(private readonly folder: string) {}

  async read(name: string): Promise<string | undefined> {
    const bytes = await readIfPresent(this.pathOf(name));
    return bytes && decodeText(bytes);
  }

  write(name: string, text: StoredText, keepOldAs?: string): Promise<void> {
    const path = this.pathOf(name);
    return inTurn(async () => {
      await this.prepare();
      await replace(path, async (draft) => {
        await writeSynced(draft, text);
        if (keepOldAs === undefined) return;
        await replace(this.pathOf(keepOldAs), (old) => linkOrCopy(path, old)).catch((error: unknown) => {
          if (errorCode(error) !== "ENOENT") throw error;
        });
      });
    });
  }

  setAside(name: string): Promise<string> {
    return inTurn(async () => {
      await this.prepare();
      const bytes = await readFile(this.pathOf(name));
      for (let count = 1; ; count++) {
        const path = this.pathOf(`${name}.damaged-${count}`);
        const earlier = await readIfPresent(path);
        if (!earlier) await replace(path, (draft) => writeSynced(draft, bytes));
        if (!earlier || earlier.equals(bytes)) return path;
      }
    });
  }

  remove(name: string): Promise<void> {
    return inTurn(() => rm(this.pathOf(name), { force: true }));
  }

  private pathOf(name: string): string {
    return join(this.folder, `${name}.json`);
  }

  /** Makes the folder, and clears away the drafts of processes that were cut off. One of them may have had our id. */
  private async prepare(): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    for (const file of await readdir(this.folder)) {
      const pid = Number(DRAFT_NAME.exec(file)?.[1]);
      if (pid === process.pid || (pid > 0 && !isRunning(pid))) {
        await rm(join(this.folder, file)).catch(() => undefined);
      }
    }
  }
}

/** Keeps nothing beyond the run. */
export class MemoryStorage implements Storage {
  private readonly documents = new Map<string, string>();
  private setAsideCount = 0;

  read(name: string): Promise<string | undefined> {
    return Promise.resolve(this.documents.get(name));
  }

  write(name: string, text: StoredText, keepOldAs?: string): Promise<void> {
    if (keepOldAs !== undefined) this.copy(name, keepOldAs);
    this.documents.set(name, typeof text === "string" ? text : [...text].join(""));
    return Promise.resolve();
  }

  setAside(name: string): Promise<string> {
    const aside = `${name}.damaged-${++this.setAsideCount}`;
    this.copy(name, aside);
    return Promise.resolve(aside);
  }

  remove(name: string): Promise<void> {
    this.documents.delete(name);
    return Promise.resolve();
  }

  private copy(from: string, to: string): void {
    const text = this.documents.get(from);
    if (text !== undefined) this.documents.set(to, text);
  }
}
