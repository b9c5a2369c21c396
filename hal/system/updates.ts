import { existsSync, readFileSync, rmSync, watch } from "node:fs";
import { basename, dirname } from "node:path";
import type { UpdateNotice, Updates } from "../ports/updates.ts";

/** The updater leaves each notice in a file, by renaming. It is removed once read, so that it is told only once. */
export function updatesFrom(path: string): Updates {
  return {
    onNotice(listener) {
      const read = (): void => {
        if (!existsSync(path)) return;
        const notice = JSON.parse(readFileSync(path, "utf8")) as UpdateNotice;
        rmSync(path, { force: true });
        listener(notice);
      };
      watch(dirname(path), { persistent: false }, (_, name) => name === basename(path) && read());
      read();
    },
  };
}
