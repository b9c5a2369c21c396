import { join } from "node:path";
import { DOCUMENTS } from "../../../app/api/documents.ts";
import { loadChannelList, saveChannelList, type ChannelList } from "../../../app/channels/channel-list.ts";
import { FolderStorage } from "../../../hal/file/storage.ts";
import { SystemClock } from "../../../hal/system/clock.ts";
import { Documents } from "../../runtime/storage/documents.ts";
import { warn } from "../support/messages.ts";
import { isSameFile } from "../support/same-file.ts";

/** The channel list in a state folder. Damage is a warning; a list that cannot be read or kept is an error. */
export class ChannelStore {
  private failure: string | undefined;

  constructor(private readonly folder: string) {}

  /** Rejects at once if the list is unreadable or newer, so that no scan is run in vain. */
  static async open(folder: string): Promise<ChannelStore> {
    const store = new ChannelStore(folder);
    await store.read();
    return store;
  }

  read(): Promise<ChannelList> {
    return this.load(this.documents());
  }

  /** The list is read afresh, since it may have been edited while a scan ran. */
  async change(edit: (list: ChannelList) => ChannelList): Promise<void> {
    const documents = this.documents();
    documents.save("channels", saveChannelList(edit(await this.load(documents))));
    await documents.flush();
    this.check();
  }

  private documents(): Documents {
    return new Documents(new FolderStorage(this.folder), new SystemClock(), (_, problem, message) => {
      if (problem === "restored" || problem === "lost") warn(`${this.folder}: ${message}`);
      else this.failure ??= message;
    });
  }

  private async load(documents: Documents): Promise<ChannelList> {
    const text = await documents.load("channels", DOCUMENTS.channels);
    this.check();
    return loadChannelList(text);
  }

  private check(): void {
    if (this.failure !== undefined) throw new Error(`${this.folder}: ${this.failure}`);
  }
}

/** Whether `path` is, under any name, one of the documents in a state folder. */
export function isStoredIn(folder: string, path: string): boolean {
  return Object.keys(DOCUMENTS).some((name) => isSameFile(path, join(folder, `${name}.json`)));
}
