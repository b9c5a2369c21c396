import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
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
  mkdirSync(scratch("blocked/settings.json.new"));
  await expect(storage.write("settings", "new")).rejects.toThrow();
  expect(await storage.read("settings")).toBe("old");
});
