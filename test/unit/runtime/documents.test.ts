import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { Documents } from "../../../firmware/runtime/storage/documents.ts";
import { FileClock } from "../../../hal/file/clock.ts";
import { FolderStorage } from "../../../hal/file/storage.ts";
import { scratchFolder } from "../../support/scratch.ts";

const scratch = scratchFolder();
const FORMAT = { version: 2, list: "channels" };
const NEWER = '{"version": 3, "lineUp": {}}';
const list = (...channels: string[]) => JSON.stringify({ version: 2, channels });
let folders = 0;

/** A state folder, and boxes that start on it. */
function stateFolder() {
  const folder = scratch(`state-${folders++}`);
  mkdirSync(folder);
  const path = (name = "") => `${folder}/channels${name}.json`;
  const boot = () => {
    const [clock, storage] = [new FileClock(), new FolderStorage(folder)];
    const [problems, messages] = [[], []];
    const documents = new Documents(storage, clock, (_, problem, message) => {
      problems.push(problem);
      messages.push(message);
    });
    return { clock, storage, documents, problems, messages, write: vi.spyOn(storage, "write") };
  };
  const start = async () => {
    const box = boot();
    return { ...box, text: await box.documents.load("channels", FORMAT) };
  };
  const store = async (text: string) => {
    const box = await start();
    box.documents.save("channels", text);
    await box.documents.flush();
    return box;
  };
  return {
    path,
    boot,
    start,
    store,
    read: (name = "") => readFileSync(path(name), "utf8"),
    files: () => readdirSync(folder),
  };
}

describe("a damaged document", () => {
  it.each([
    ["cut short", Buffer.from(list("one").slice(0, -3))],
    ["empty", Buffer.alloc(0)],
    ["all zeros", Buffer.alloc(4096)],
    ["garbage", Buffer.from([0xff, 0x80, 0xc3, 0x28, 0x00])],
    ["null", Buffer.from("null")],
    ["an array", Buffer.from("[]")],
    ["without a version", Buffer.from('{"channels": []}')],
    ["without its list", Buffer.from('{"version": 2, "channels": 7}')],
  ])("is set aside and restored after a single write: %s", async (_, bytes) => {
    const state = stateFolder();
    await state.store(list("one"));
    writeFileSync(state.path(), bytes);
    const { text, problems, messages } = await state.start();
    expect([text, state.read(), problems]).toEqual([list("one"), list("one"), ["restored"]]);
    expect(readFileSync(state.path(".damaged-1"))).toEqual(bytes);
    expect(messages[0]).toContain(state.path(".damaged-1"));
    expect((await state.start()).problems).toEqual([]);
  });

  it("does not take the place of one that was set aside before", async () => {
    const state = stateFolder();
    await state.store(list("one"));
    for (const damage of ["first", "second", "first"]) {
      writeFileSync(state.path(), damage);
      await state.start();
    }
    expect([state.read(".damaged-1"), state.read(".damaged-2")]).toEqual(["first", "second"]);
    expect(state.files()).toHaveLength(4);
  });

  it("is lost, once, if its copy is damaged too", async () => {
    const state = stateFolder();
    for (const name of ["", ".good"]) writeFileSync(state.path(name), "{");
    expect(await state.start()).toMatchObject({ text: undefined, problems: ["lost"] });
    expect((await state.store(list("new"))).problems).toEqual([]);
    expect([state.read(), state.read(".good"), state.read(".damaged-1")]).toEqual([list("new"), list("new"), "{"]);
  });

  it("is not written over while it cannot be set aside", async () => {
    const state = stateFolder();
    await state.store(list("one"));
    writeFileSync(state.path(), "{");
    const { storage, documents, problems } = state.boot();
    vi.spyOn(storage, "setAside").mockRejectedValue(new Error("no room"));
    expect(await documents.load("channels", FORMAT)).toBe(list("one"));
    documents.save("channels", list("two"));
    await documents.flush();
    expect([state.read(), problems]).toEqual(["{", ["unwritable", "restored"]]);
  });

  it("comes back with what was edited into it by hand", async () => {
    const state = stateFolder();
    await state.store(list("one"));
    writeFileSync(state.path(), list("edited"));
    await state.start();
    writeFileSync(state.path(), "");
    expect((await state.start()).text).toBe(list("edited"));
  });
});

describe("a document from a newer version", () => {
  it.each([
    ["whole", NEWER],
    ["damaged", NEWER.slice(0, 9)],
  ])("is left alone with its copy when it is %s", async (_, main) => {
    const state = stateFolder();
    writeFileSync(state.path(), main);
    writeFileSync(state.path(".good"), NEWER);
    expect(await state.store(list("one"))).toMatchObject({ text: undefined, problems: ["newer"] });
    expect([state.read(), state.read(".good"), state.files().length]).toEqual([main, NEWER, 2]);
  });

  it("is left alone when it comes while the box runs", async () => {
    const state = stateFolder();
    const { documents, problems } = await state.store(list("one"));
    writeFileSync(state.path(), NEWER);
    documents.save("channels", list("two"));
    await documents.flush();
    expect([state.read(), problems]).toEqual([NEWER, ["newer"]]);
  });

  it("keeps its copy when it has been deleted", async () => {
    const state = stateFolder();
    writeFileSync(state.path(".good"), NEWER);
    await state.store(list("one"));
    expect([state.read(), state.read(".good")]).toEqual([list("one"), NEWER]);
  });
});

it("reads a document of an older version", async () => {
  const state = stateFolder();
  writeFileSync(state.path(), '{"version": 1, "channels": []}');
  expect(await state.start()).toMatchObject({ text: state.read(), problems: [] });
});

it("starts afresh when a document has been deleted", async () => {
  const state = stateFolder();
  await state.store(list("one"));
  rmSync(state.path());
  expect(await state.start()).toMatchObject({ text: undefined, problems: [] });
  expect(existsSync(state.path())).toBe(false);
});

it("leaves alone a document that cannot be read, and names the cause", async () => {
  const state = stateFolder();
  mkdirSync(state.path());
  const { problems, messages, write } = await state.store(list("one"));
  expect([problems, write.mock.calls]).toEqual([["unreadable"], []]);
  expect(messages[0]).toMatch(/channels.*it is a folder$/);
});

it("writes the first change at once, the last of a burst 10 s later, and no change never", async () => {
  const state = stateFolder();
  const { documents, clock, write } = await state.start();
  for (let second = 0; second < 9; second++) {
    documents.save("channels", list(`at ${second}`));
    await clock.runUntil(second + 1);
    expect(state.read()).toBe(list("at 0"));
  }
  await clock.runUntil(10);
  expect([state.read(), state.read(".good")]).toEqual([list("at 8"), list("at 8")]);
  documents.save("channels", list("at 8"));
  await clock.runUntil(100);
  await documents.flush();
  expect(write).toHaveBeenCalledTimes(4);
});

it("tells of a full disk once, and saves when there is room again", async () => {
  const state = stateFolder();
  const { documents, clock, write, messages } = await state.start();
  write.mockRejectedValue(Object.assign(new Error(), { code: "ENOSPC" }));
  documents.save("channels", list("one"));
  await clock.runUntil(20);
  documents.save("channels", list("two"));
  await clock.runUntil(1000);
  write.mockRestore();
  await clock.runUntil(2000);
  expect([state.read(), messages]).toEqual([list("two"), ["cannot save the channels: the disk is full"]]);
});

it("writes a large document once each time after the first, and falls back on the one before", async () => {
  const state = stateFolder();
  const { documents, write } = state.boot();
  await documents.loadLarge("channels", FORMAT);
  for (const [generation, copy] of ["11", "21", "32"]) {
    documents.saveLarge("channels", () => [...list(generation)]);
    await documents.flush();
    expect([state.read(), state.read(".good")]).toEqual([list(generation), list(copy)]);
  }
  expect(write).toHaveBeenCalledTimes(4);
  writeFileSync(state.path(), "");
  expect(await state.boot().documents.loadLarge("channels", FORMAT)).toEqual({ version: 2, channels: ["2"] });
});
