import { Guide } from "../../firmware/runtime/guide/guide.ts";
import { ProgramTables } from "../../firmware/runtime/reception/program-tables.ts";
import { Documents } from "../../firmware/runtime/storage/documents.ts";
import { FileClock } from "../../hal/file/clock.ts";
import { MemoryStorage } from "../../hal/file/storage.ts";
import type { Section } from "./si.ts";

/** A guide on the file clock, with a record of when it told of news. */
export async function startGuide(storage = new MemoryStorage()) {
  const clock = new FileClock();
  const problems: string[] = [];
  const changes: number[] = [];
  const documents = new Documents(storage, clock, (_, problem) => problems.push(problem));
  const guide = new Guide(documents, clock, { changed: () => changes.push(clock.now()) });
  await guide.load();
  return {
    guide,
    clock,
    storage,
    problems,
    changes,
    wait: (seconds: number) => clock.runUntil(clock.now() + seconds),
    /** Follows a new multiplex, and returns what sends it sections. */
    tune(place: string, given = {}) {
      const tables = new ProgramTables(given);
      guide.follow(place, tables.information);
      return (...sections: Section[]) => sections.forEach(([pid, section]) => tables.add(pid, section));
    },
    async restart() {
      guide.save();
      guide.close();
      await documents.flush();
      return startGuide(storage);
    },
  };
}
