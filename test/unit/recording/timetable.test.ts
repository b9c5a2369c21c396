import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Timetable } from "../../../app/recording/timetable.ts";
import { Timers } from "../../../app/timers.ts";
import { nameFor } from "../../../firmware/runtime/recording/names.ts";
import { FolderRecordings } from "../../../hal/file/recordings.ts";
import { scratchFolder } from "../../support/scratch.ts";

const scratch = scratchFolder();
const at = (frequencyHz: number) => ({ system: "dvb-t", frequencyHz });
const CHANNELS = [at(474e6), at(474e6), at(482e6), 0].map((multiplex, id) => ({ id, multiplex }));

function timetableOf(...timers: [channel: number, start: number, end: number][]) {
  const timetable = new Timetable({ timers: new Timers(), send: () => undefined }, undefined, () => ({
    byId: (id) => CHANNELS[id],
  }));
  for (const [channel, start, end] of timers)
    timetable.add({ channel: CHANNELS[channel], programme: { start, end, title: "", eventId: 0 } });
  return timetable;
}
const runningAt = (timetable, ...times: number[]) =>
  times.map((now) => timetable.advance(now).map(({ channel }) => channel.id));

describe("timers", () => {
  it("conflict only if they overlap on different frequencies", () => {
    const timetable = timetableOf([0, 1000, 2000], [1, 1100, 1500], [3, 1200, 3000], [2, 1600, 3000], [1, 3000, 4000]);
    expect(timetable.bookings.map((booking) => timetable.rivalOf(booking)?.channel.id)).toEqual([
      2,
      undefined,
      undefined,
      0,
      undefined,
    ]);
  });

  it("give the tuner to the earlier of two, and then to the rest of the later", () => {
    expect(runningAt(timetableOf([0, 1000, 2000], [2, 1500, 3000]), 900, 970, 1600, 2000, 3119, 3120)).toEqual([
      [],
      [0],
      [0],
      [2],
      [2],
      [],
    ]);
  });

  it("give up their margins to a programme on another frequency, but not on the same one", () => {
    expect(runningAt(timetableOf([0, 1000, 2000], [2, 2000, 3000]), 1990, 2000)).toEqual([[0], [2]]);
    expect(runningAt(timetableOf([0, 1000, 2000], [1, 2000, 3000]), 1990, 2000)).toEqual([
      [0, 1],
      [1, 0],
    ]);
  });

  it("run on when their programme is put off after they have begun", () => {
    const timetable = timetableOf([0, 1000, 2000]);
    timetable.advance(990);
    timetable.follow({ follow: () => ({ start: 1600, end: 2900 }) });
    expect(runningAt(timetable, 1200, 2950, 3020)).toEqual([[0], [0], []]);
  });
});

describe("a recording's name", () => {
  it("is a safe and short file name, whatever the title and the time", () => {
    const titles = fc.oneof(
      fc.string({ unit: "binary", maxLength: 300 }),
      fc.constantFrom("../../x", "CON", ".", "a/b\\c:\0", "-rf", "Paused"),
    );
    fc.assert(
      fc.property(titles, fc.option(fc.double(), { nil: undefined }), (title, start) => {
        const name = nameFor({ title, channelName: "", start }, false, () => false);
        expect(name).toMatch(/^(\d{4}-\d\d-\d\d \d{4}|Recording)( [\p{L}\p{M}\p{N} ]*[\p{L}\p{M}\p{N}])?$/u);
        expect(Buffer.byteLength(name)).toBeLessThan(200);
      }),
    );
  });

  it("is counted when it is taken", () => {
    expect(nameFor({ title: "News", channelName: "" }, false, (name) => !name.endsWith("(3)"))).toBe(
      "Recording News (3)",
    );
  });

  it.each(["../out", "a/b", ".hidden"])("cannot be %s", async (name) => {
    await expect(new FolderRecordings(scratch("disk")).create(name)).rejects.toThrow(/no recording named/);
  });
});
