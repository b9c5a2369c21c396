import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { FolderStorage } from "../../../hal/file/storage.ts";
import { scratchFolder } from "../../support/scratch.ts";

const scratch = scratchFolder();

it("keeps the last of overlapping writes, and leaves no drafts", async () => {
  const storage = new FolderStorage(scratch("new/folder"));
  expect(await storage.read("settings")).toBeUndefined();
  await Promise.all(["one", "two", "three"].map((text) => storage.write("settings", text)));
  expect(await storage.read("settings")).toBe("three");
  expect(readdirSync(scratch("new/folder"))).toEqual(["settings.json"]);
});

it.each(["utf8", "utf16le"] as const)(
  "reads a document that an editor saved as %s with a byte-order mark",
  async (encoding) => {
    writeFileSync(scratch("edited.json"), '\ufeff{"volume": 3}', encoding);
    expect(await new FolderStorage(scratch("")).read("edited")).toBe('{"volume": 3}');
  },
);

it("keeps the old document when a write fails", async () => {
  const storage = new FolderStorage(scratch("blocked"));
  await storage.write("settings", "old");
  function* failing() {
    yield "ne";
    throw new Error("no room");
  }
  await expect(storage.write("settings", failing(), "before")).rejects.toThrow("no room");
  expect(await storage.read("settings")).toBe("old");
  expect(readdirSync(scratch("blocked"))).toEqual(["settings.json"]);
});

it("clears away the drafts of dead processes, and leaves those of living ones", async () => {
  const dead = spawnSync(process.execPath, ["--version"]).pid;
  mkdirSync(scratch("drafts"));
  for (const pid of [dead, process.pid, process.ppid]) writeFileSync(scratch(`drafts/guide.json.${pid}.new`), "half");
  await new FolderStorage(scratch("drafts")).write("settings", "text");
  expect(readdirSync(scratch("drafts"))).toEqual([`guide.json.${process.ppid}.new`, "settings.json"]);
});

it("keeps the generation before under another name without writing it again", async () => {
  const storage = new FolderStorage(scratch("generations"));
  await storage.write("guide", ["o", "ne"], "before");
  const { ino } = statSync(scratch("generations/guide.json"));
  await storage.write("guide", ["t", "wo"], "before");
  expect([await storage.read("guide"), await storage.read("before")]).toEqual(["two", "one"]);
  expect(statSync(scratch("generations/before.json")).ino).toBe(ino);
});
