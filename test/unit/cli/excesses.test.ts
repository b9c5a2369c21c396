import { readdirSync } from "node:fs";
import { expect, it, vi } from "vitest";
import { AudioFile } from "../../../firmware/cli/support/media-files.ts";
import { encodeSection } from "../../../firmware/runtime/mux/psi.ts";
import { rooftop } from "../../support/cli.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { streamOf, word, type Section } from "../../support/si.ts";

const scratch = scratchFolder();

it("stops at 1,000 files when the format never stops changing", () => {
  const warnings = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const file = new AudioFile(scratch("a.wav"), "none", "main", "off");
  const block = { time: 0, speakers: ["FC"], planes: [new Float32Array(64)], dualMono: false, damaged: false } as const;
  expect(() => {
    for (let count = 0; count < 1100; count++)
      file.write({ ...block, mixLevels: undefined, sampleRate: count % 2 ? 48_000 : 32_000 });
  }).toThrow("has 1000 parts already");
  warnings.mockRestore();
  expect(readdirSync(scratch("")).length).toBe(1000);
});

it.each(["scan", "inspect"])("%s says that a multiplex of too many programmes is read in part", (command) => {
  const sections = [0, 1].map((sectionNumber): Section => {
    const ids = Array.from({ length: 200 }, (_, index) => 1 + 200 * sectionNumber + index);
    const header = { tableId: 0, tableIdExtension: 7, sectionNumber, lastSectionNumber: 1 };
    return [
      0,
      encodeSection(
        header,
        ids.flatMap((id) => [...word(id), ...word(0x100)]),
      ),
    ];
  });
  expect(rooftop([command, "-"], streamOf(sections))).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/standard input is read only in part: it has more than \d+ programmes/),
  });
});
