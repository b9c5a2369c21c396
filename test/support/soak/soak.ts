// The whole box for a long time on the file clock, under random keys, lost signals and changes of format.
import { closeSync, openSync, writeSync } from "node:fs";
import { Box } from "../../../firmware/runtime/box.ts";
import { FolderRecordings } from "../../../hal/file/recordings.ts";
import { ScriptedRemote } from "../../../hal/file/remote.ts";
import { MemoryStorage } from "../../../hal/file/storage.ts";
import type { GrowingFile } from "../../../hal/ports/recordings.ts";
import { seededRandom } from "../random.ts";
import { Air, AirClock, type AirPlan } from "./air.ts";
import { Expectations, LOOK_EVERY } from "./expectations.ts";
import { Judge } from "./judge.ts";
import { measureMemory, type Memory } from "./memory.ts";
import { drawKeys } from "./viewer.ts";

export interface SoakPlan extends AirPlan {
  readonly seed: number;
  /** How many are random. Those of errands come on top. */
  readonly keys: number;
  /** How many times the memory is measured. */
  readonly samples: number;
}

/** It writes on this thread and never syncs, since waiting for the disk would take longer than all the rest. */
class HastyRecordings extends FolderRecordings {
  override async create(name: string): Promise<GrowingFile> {
    await (await super.create(name)).close();
    const file = openSync(this["pathOf"](name), "a");
    return {
      append: async (bytes) => void writeSync(file, bytes),
      secure: async () => undefined,
      close: async () => closeSync(file),
    };
  }
}

/** Recordings go to `folder`. */
export async function soak(
  plan: SoakPlan,
  folder: string,
  progress?: (memory: Memory, faults: readonly string[]) => void,
) {
  const random = seededRandom(plan.seed);
  const clock = new AirClock();
  const air = new Air(clock, plan, random);
  const judge = new Judge(clock);
  const remote = new ScriptedRemote();
  const { display, audio } = judge;
  const recordings = new HastyRecordings(folder);
  const box = new Box(
    { clock, tuner: { sources: [], band: air }, display, audio, remote, storage: new MemoryStorage(), recordings },
    { tables: [], resume: true, loop: false, osd: true, decoders: false, warn: (text) => judge.fault(text) },
  );
  const expectations = new Expectations(box, clock, air, judge);
  const obey = box["obey"].bind(box);
  box["obey"] = (command) => (expectations.note(command), obey(command));
  await box.start();

  const keys = drawKeys(plan.keys, plan.seconds, random).values();
  const pressNext = () => {
    const { value } = keys.next();
    if (value) clock.at(value.at, () => (remote.press(value.key), pressNext()));
  };
  const lookSoon = () => clock.at(clock.now() + LOOK_EVERY, () => (expectations.look(), lookSoon()));
  pressNext();
  lookSoon();

  const memory: Memory[] = [];
  for (let sample = 1; sample <= plan.samples; sample++) {
    await clock.runUntil((plan.seconds * sample) / plan.samples);
    memory.push(await measureMemory(box));
    progress?.(memory.at(-1), judge.faults);
  }
  await box.stop();
  const { faults, lipSync, returns } = judge;
  return { faults, lipSync, returns, memory, seconds: expectations.seconds, counts: expectations.counts };
}
