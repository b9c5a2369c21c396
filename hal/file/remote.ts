import type { Key, Remote } from "../ports/remote.ts";

/** A remote whose keys are pressed by a program. */
export class ScriptedRemote implements Remote {
  private listener: ((key: Key) => void) | undefined;

  onKey(listener: (key: Key) => void): void {
    this.listener = listener;
  }

  press(key: Key): void {
    this.listener?.(key);
  }
}
