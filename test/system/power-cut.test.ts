import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { buildSync } from "esbuild";
import { beforeAll, expect, it } from "vitest";
import { seededRandom } from "../support/random.ts";
import { scratchFolder } from "../support/scratch.ts";

const scratch = scratchFolder();
const KILLS = 200;

beforeAll(() => {
  const entryPoints = ["test/support/channel-writer.ts"];
  buildSync({ entryPoints, outfile: scratch("writer.mjs"), bundle: true, platform: "node", format: "esm" });
});

/** Kills a writer some milliseconds after its first write. Returns the last generation that it said was safe. */
async function killWriter(folder: string, milliseconds: number, manner = "guarded") {
  const writer = spawn(process.execPath, [scratch("writer.mjs"), folder, manner], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const closed = once(writer, "close");
  let output = "";
  writer.stdout.on("data", (data) => (output += data));
  await Promise.race([once(writer.stdout, "data"), closed]);
  await sleep(milliseconds);
  writer.kill("SIGKILL");
  expect(await closed).toEqual([null, "SIGKILL"]);
  return Number(output.trim().split("\n").at(-1));
}

/** The generation of a whole list, or undefined. */
function stored(path: string) {
  try {
    const { generation, channels } = JSON.parse(readFileSync(path, "utf8"));
    return channels.length === 200 ? generation : undefined;
  } catch {
    return undefined;
  }
}

it("never loses the channel list or its copy when the writer is killed at 200 random moments", async () => {
  const [folder, random] = [scratch("state"), seededRandom(200)];
  let draftsLeft = 0;
  for (let kill = 0; kill < KILLS; kill++) {
    const safe = await killWriter(folder, random.integer(0, 12));
    expect(stored(`${folder}/channels.json`)).toBeGreaterThanOrEqual(safe);
    expect(stored(`${folder}/channels.good.json`)).toBeGreaterThanOrEqual(safe);
    const drafts = readdirSync(folder).length - 2;
    expect(drafts).toBeLessThanOrEqual(1);
    draftsLeft += drafts;
  }
  // A draft is left only by a kill in the middle of a write.
  expect(draftsLeft).toBeGreaterThan(0);
});

it("does lose it when the same writer writes in place", async () => {
  const [folder, random] = [scratch("naive"), seededRandom(200)];
  let lost = false;
  for (let kill = 0; kill < KILLS && !lost; kill++) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
    await killWriter(folder, random.integer(0, 12), "in-place");
    lost = stored(`${folder}/channels.json`) === undefined;
  }
  expect(lost).toBe(true);
});

it("keeps the list whole while two processes write to one folder", async () => {
  const folder = scratch("shared");
  for (let round = 0; round < 5; round++) {
    await Promise.all([killWriter(folder, 150), killWriter(folder, 150)]);
    expect(stored(`${folder}/channels.json`)).toBeGreaterThan(0);
  }
});
