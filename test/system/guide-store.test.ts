// The titles and times of the captures are those of the corpus's README.
import { writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { readMultiplexes } from "../../firmware/cli/support/multiplexes.ts";
import { BIG_GUIDE, bigGuideProgrammes, bigGuideStream } from "../support/big-guide.ts";
import { corpusPath } from "../support/corpus.ts";
import { CORPUS_EVENTS } from "../support/corpus-events.ts";
import { startGuide } from "../support/guide-rig.ts";
import { scratchFolder } from "../support/scratch.ts";

const scratch = scratchFolder();
const read = async (path: string) => (await readMultiplexes([path], "events", {}))[0].information;

it("keeps the programmes of all the captures together, years apart as they are, across a restart", async () => {
  const first = await startGuide();
  for (const [place] of CORPUS_EVENTS) {
    const information = await read(corpusPath(place));
    first.guide.follow(place, information);
    await first.wait(1);
    first.guide.setTime(information.time ?? information.presentStart);
  }
  for (const { guide } of [first, await first.restart()]) {
    for (const [place, events] of CORPUS_EVENTS) {
      for (const [serviceId, time, title, minutes] of events) {
        const from = Date.parse(`${time.slice(0, 16)}Z`) / 1000;
        const [hit] = guide.search([{ place, serviceId }], title, from + 59, 1);
        expect(hit?.programme.title).toBe(title);
        const { start, end } = hit.programme;
        expect(new Date(start * 1000).toISOString()).toContain(time.replace("Z", ""));
        if (minutes) expect(Math.floor((end - start) / 60)).toBe(minutes);
      }
    }
  }
});

it("gives 26 services of other multiplexes their present and following, and the local offset", async () => {
  const information = await read(corpusPath("dvb-fr-r4-si.m2t"));
  const { guide } = await startGuide();
  guide.follow("R4", information);
  const others = information.otherServices.filter((service) => guide.span({ ...service, place: "elsewhere" }));
  expect([others.length, information.localOffset.offset]).toEqual([26, 3600]);
});

it("holds eight days of 200 services", async () => {
  writeFileSync(scratch("big.m2t"), bigGuideStream({ services: 200, days: 8 }));
  const information = await read(scratch("big.m2t"));
  expect(information.services.at(-1)).toMatchObject({ serviceId: 200, name: "Channel 200", number: "200" });
  const first = await startGuide();
  first.guide.follow("big", information);
  const { guide } = await first.restart();
  const titles = information.services.flatMap(({ serviceId }) =>
    guide.programmes({ place: "big", serviceId }, BIG_GUIDE.midnight, Infinity).map(({ title }) => title),
  );
  expect(titles).toHaveLength(76_800);
  expect(titles.slice(-384)).toEqual(bigGuideProgrammes(200, 8).map(({ title }) => title));
});
