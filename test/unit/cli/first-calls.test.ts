// What a new user types.
import { homedir } from "node:os";
import { expect, it } from "vitest";
import { parseFolder } from "../../../firmware/cli/support/arguments.ts";
import { rooftop } from "../../support/cli.ts";
import { scratchFolder } from "../../support/scratch.ts";

const scratch = scratchFolder();

it.each([
  [["decode", "a.m2t", "-o", "x"], 2, `unknown option '-o'; see "rooftop decode --help"`],
  [["channels", "imprt", "a.conf", "--state", "x"], 2, `unknown command 'imprt'; see "rooftop channels --help"`],
  [["scan", "station:", "--state", ""], 2, "Give a folder"],
  [["scan", "station"], 1, "the test station is one of station: station:air"],
  [["demod", "station:", "-o", "-"], 1, "not I/Q; its signal is station:air"],
  [["decode", "missing.m2t", "--captions", scratch("no/a.vtt")], 1, "a.vtt: no such file or folder"],
])("answers %j in one line", (args, code, cause) => {
  const { status, stderr } = rooftop(args);
  expect([status, stderr.split("\n")]).toEqual([code, [expect.stringContaining(cause), ""]]);
});

it("takes a choice in any letter case", () => {
  const { services } = JSON.parse(rooftop(["scan", "station:", "--standard", "ATSC", "--json"]).stdout);
  expect(services[0].standard).toBe("atsc");
});

it("reads a tilde that the shell has left as the home folder", () => {
  expect(["~/box", "~box"].map(parseFolder)).toEqual([`${homedir()}/box`, "~box"]);
});
