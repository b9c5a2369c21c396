import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { LISTS } from "../../support/channel-lists.ts";
import { rooftop } from "../../support/cli.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { ascii, sdt, streamOf } from "../../support/si.ts";

const path = scratchFolder();
const channels = (state: string, ...args: string[]) => rooftop(["channels", ...args, "--state", path(state)]);
const stored = (state: string) => readFileSync(path(`${state}/channels.json`), "utf8");
const shown = (state: string) => JSON.parse(channels(state, "--json").stdout).channels;

function file(name: string, content: string | Uint8Array) {
  writeFileSync(path(name), content);
  return path(name);
}

describe("channels import", () => {
  it.each(Object.entries(LISTS))("keeps what is stored, its favourites and its order (%s)", (format, listOf) => {
    const list = file(format, listOf("One", "Two"));
    const state = `${format}-state`;
    rooftop(["scan", file("own.m2t", streamOf([sdt(ascii("Own"))])), "--state", path(state)]);
    expect(channels(state, "import", list).stdout).toBe("2 channels read: 2 new, 0 already known\n");
    const edited = JSON.parse(stored(state));
    edited.channels[1].favourite = true;
    file(`${state}/channels.json`, JSON.stringify({ ...edited, order: [3, 1, 2] }));

    const renamed = file(format, listOf("One HD", "Two"));
    expect(JSON.parse(channels(state, "import", renamed, "--json").stdout)).toEqual({ read: 2, added: 0, skipped: [] });
    expect(shown(state)).toMatchObject([
      { name: "Two", favourite: false },
      { name: "Own", imported: false, missing: false },
      { name: "One HD", favourite: true },
    ]);
  });

  it("knows the same channels in every format", () => {
    for (const listOf of Object.values(LISTS)) {
      const input = Buffer.from(listOf("One", "Two"));
      expect(rooftop(["channels", "import", "-", "--state", path("all")], input).status).toBe(0);
    }
    expect(channels("all", "list").stdout).toMatch(
      /^Number.*\n1 +769 +tv.*DVB-T 474 MHz +One\n2 +1026 +radio.*DVB-T 522 MHz +Two\n$/,
    );
  });

  it("names the file and the line that it skips, and the character set that it guessed", () => {
    const list = file("some.conf", Buffer.from(`${LISTS.vdr("Süd", "Köln")}\nCut:474000:B8\n`, "latin1"));
    const { status, stderr } = channels("some", "import", list);
    expect(status).toBe(0);
    expect(stderr).toMatch(
      /^.*some.conf is not UTF-8.*windows-1252.*\n.*some.conf, line 4 skipped: it has 3 fields.*\n$/,
    );
  });

  it.each([
    ["empty", "", /empty is empty/],
    ["prose", "Dear reader,\n", /prose is not a channel list/],
    ["recording", streamOf([sdt(ascii("Own"))]), /recording is not text.*scan/],
    [
      "multiplexes",
      "# Tuning\n[CHANNEL]\nFREQUENCY = 474000000\n",
      /multiplexes holds no usable.*line 2: .*SERVICE_ID/,
    ],
    ["absent", undefined, /absent/],
  ])("refuses a file in one line, and stores nothing: %s", (name, content, cause) => {
    const { status, stderr } = channels("none", "import", content === undefined ? path(name) : file(name, content));
    expect([status, stderr.split("\n")]).toEqual([1, [expect.stringMatching(cause), ""]]);
    expect(existsSync(path("none/channels.json"))).toBe(false);
  });
});

describe("channels export", () => {
  it("takes the format from the option, or else from the file's name", () => {
    channels("out", "import", file("in.conf", LISTS.zap("One", "Two")));
    channels("out", "export", "-o", path("out.M3U"));
    expect(readFileSync(path("out.M3U"), "utf8")).toMatch(/^#EXTM3U\n/);
    expect(channels("out", "export").stdout).toMatch(/^\[One\]\n/);
    expect(channels("out", "export", "--format", "VDR").stdout).toMatch(/^One:474000:/m);
  });

  it("does not write over the stored list, or write an empty one", () => {
    channels("safe", "import", file("in.conf", LISTS.zap("One", "Two")));
    const before = stored("safe");
    expect(channels("safe", "export", "-o", path("safe/channels.json")).status).toBe(2);
    expect(stored("safe")).toBe(before);
    expect(channels("void", "export", "-o", path("void.conf"))).toMatchObject({ status: 1, stdout: "" });
    expect(existsSync(path("void.conf"))).toBe(false);
  });

  it("points to M3U when no channel has a frequency", () => {
    channels("iptv", "import", file("iptv.m3u", "#EXTINF:0,A\nudp://@239.0.0.1:1234\n"));
    expect(channels("iptv", "export")).toMatchObject({ status: 1, stderr: expect.stringContaining("--format m3u") });
  });
});

it.each([[["import"]], [["import", "-", "--charset", "runes"]], [["export", "--format", "zap"]], [["sort"]]])(
  "channels %j is a wrong call",
  (args) => {
    expect(channels("wrong", ...args).status).toBe(2);
  },
);

it.each([[[]], [["list"]], [["import"]], [["export"]]])("channels %j --help has an example", (args) => {
  expect(rooftop(["channels", ...args, "--help"]).stdout).toMatch(
    /Example:\n( {2}rooftop .*\n)* {2}rooftop channels [\w-]+ /,
  );
});
