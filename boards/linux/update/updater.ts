import { createReadStream } from "node:fs";
import { open, readdir, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { causeOf } from "../../../hal/ports/system-error.ts";
import type { UpdateNotice } from "../../../hal/ports/updates.ts";
import { otherSlot, readState, TRIES, writeState, type Slot } from "./boot-state.ts";
import { BUNDLE_ENDING, CHUNK_BYTES, openBundle, Refused, sha256Of, type Bundle } from "./bundle.ts";

/** The box as it is running. */
export interface Installation {
  readonly board: string;
  readonly version: string;
  /** The owner's public key, as PEM. */
  readonly key: string | undefined;
  readonly booted: Slot;
  readonly disk: string;
  readonly partitions: Readonly<Record<Slot, string>>;
  /** `detail` is for the console. */
  notify(notice: UpdateNotice, detail?: string): void;
}

/** Ends a trial once the firmware is healthy: the new slot is kept if it is the one that is running. */
export async function settle(box: Installation): Promise<void> {
  const { slot, tries, tried } = await readState(box.disk);
  if (tries === undefined) return;
  await writeState(box.disk, { slot: box.booted, tried: box.booted === slot ? tried : undefined });
  box.notify({ stage: box.booted === slot ? "rolled-back" : "installed" }, box.version);
}

/** Newest first. macOS leaves a hidden twin of each file on a stick. */
async function bundlesIn(folder: string): Promise<string[]> {
  const names = (await readdir(folder)).filter(
    (name) => name.toLowerCase().endsWith(BUNDLE_ENDING) && !name.startsWith("."),
  );
  const files = await Promise.all(
    names.map(async (name) => ({ path: join(folder, name), status: await stat(join(folder, name)) })),
  );
  return files
    .filter(({ status }) => status.isFile())
    .sort((a, b) => b.status.mtimeMs - a.status.mtimeMs)
    .map(({ path }) => path);
}

/** A stick may serve several boards. */
async function chooseBundle(paths: readonly string[], { board, key }: Installation): Promise<Bundle | undefined> {
  let foreign: Refused | undefined;
  for (const path of paths) {
    if (key === undefined) throw new Refused("no-key", "this image was built without a key");
    try {
      return await openBundle(path, board, key);
    } catch (error) {
      if (!(error instanceof Refused && error.why === "board")) throw error;
      foreign = error;
    }
  }
  if (foreign) throw foreign;
  return undefined;
}

async function copy({ path, start, bytes }: Bundle, partition: string): Promise<void> {
  const target = await open(partition, "r+");
  try {
    await writeFile(target, createReadStream(path, { start, end: start + bytes - 1, highWaterMark: CHUNK_BYTES }));
    await target.sync();
  } finally {
    await target.close();
  }
}

/**
 * Installs the update in a folder, if there is one, and returns whether to restart. The trial must have been settled. The
 * idle slot is hashed as it then stands, so a stick that gives other bytes the second time gains nothing.
 */
export async function install(folder: string, box: Installation): Promise<boolean> {
  try {
    const bundle = await chooseBundle(await bundlesIn(folder), box);
    if (!bundle || bundle.version === box.version) return false;
    const { tried } = await readState(box.disk);
    if (bundle.version === tried) throw new Refused("tried", "it was installed before, and did not start");
    box.notify({ stage: "installing" }, bundle.version);
    const idle = box.partitions[otherSlot(box.booted)];
    await copy(bundle, idle);
    if ((await sha256Of(idle, bundle.bytes)) !== bundle.sha256) throw new Refused("altered", "it has been altered");
    await writeState(box.disk, { slot: box.booted, tries: TRIES, tried: bundle.version });
    box.notify({ stage: "restarting" });
    return true;
  } catch (error) {
    box.notify({ stage: "refused", why: error instanceof Refused ? error.why : "failed" }, causeOf(error));
    return false;
  }
}
