import { mkdir, open, readFile, rename } from "node:fs/promises";
import { join } from "node:path";
import type { Storage } from "../ports/storage.ts";
import { errorCode } from "../ports/system-error.ts";

/** A file for each document, replaced by write, sync, rename. */
export class FolderStorage implements Storage {
  private lastWrite: Promise<unknown> = Promise.resolve();

  constructor(private readonly folder: string) {}

  async read(name: string): Promise<string | undefined> {
    try {
      // An editor may have saved it with a byte-order mark, which the decoder drops.
      const bytes = await readFile(this.pathOf(name));
      return new TextDecoder(bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8").decode(bytes);
    } catch (error) {
      if (errorCode(error) === "ENOENT") return undefined;
      throw error;
    }
  }

  write(name: string, text: string): Promise<void> {
    const write = this.lastWrite.then(() => this.replace(this.pathOf(name), text));
    this.lastWrite = write.catch(() => undefined);
    return write;
  }

  private pathOf(name: string): string {
    return join(this.folder, `${name}.json`);
  }

  private async replace(path: string, text: string): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    const draft = await open(`${path}.new`, "w");
    try {
      await draft.writeFile(text);
      await draft.sync();
    } finally {
      await draft.close();
    }
    await rename(`${path}.new`, path);
    // The rename lasts only once the folder is synced too, which Windows neither needs nor allows.
    if (process.platform === "win32") return;
    const folder = await open(this.folder);
    await folder.sync().finally(() => folder.close());
  }
}

/** Keeps nothing beyond the run. */
export class MemoryStorage implements Storage {
  private readonly documents = new Map<string, string>();

  read(name: string): Promise<string | undefined> {
    return Promise.resolve(this.documents.get(name));
  }

  write(name: string, text: string): Promise<void> {
    this.documents.set(name, text);
    return Promise.resolve();
  }
}
