import { describe, expect, it } from "vitest";
import { MultiplexReader } from "../../../firmware/runtime/reception/multiplex-reader.ts";
import { ProgramTables } from "../../../firmware/runtime/reception/program-tables.ts";
import { decodeAribText } from "../../../firmware/signalling/arib/text.ts";
import { FLOODS } from "../../support/floods.ts";
import { ascii, descriptor, pat, pmt, streamOf } from "../../support/si.ts";
import { packet } from "../../support/transport.ts";

const NULL_PACKETS = Buffer.concat(Array(10_000).fill(packet(0x1fff, 0, [0])));

/** As the box does, it looks at the services after every change. */
function follow(...streams: Uint8Array[]) {
  const tables = new ProgramTables();
  let changes = 0;
  const reader = new MultiplexReader(tables, { tablesChanged: () => tables.services && changes++ });
  for (const bytes of [...streams, undefined]) reader.accept(bytes);
  reader.demux.run();
  return { tables, changes, packets: reader.demux.counters.packets };
}

describe("tables past their limits", () => {
  it("give the first 256 programmes of a PAT", () => {
    const { tables } = follow(FLOODS.programmes(0.4));
    expect(tables.services.map(({ serviceId }) => serviceId)).toEqual(Array.from({ length: 256 }, (_, at) => at + 1));
    expect(tables.excesses).toEqual(["more than 256 programmes"]);
  });

  it("give the first 512 services of an SDT, of which 128 KiB are kept", () => {
    const { tables } = follow(FLOODS.services(0.2));
    expect(tables.information.services).toHaveLength(512);
    expect(tables.information.si.sdt.services.length).toBeLessThan((128 * 1024) / 11);
    expect(tables.excesses).toEqual(expect.arrayContaining(["more than 512 services", "a table of more than 128 KiB"]));
  });

  it("keep 256 KiB of PMTs, and make room for one that the PAT lists", () => {
    const tables = new ProgramTables();
    for (let serviceId = 1; serviceId <= 600; serviceId++) tables.add(...pmt(0x1fc8, serviceId, [[2, 0x301]]));
    expect([tables.services.length, tables.excesses]).toEqual([512, ["more than 256 KiB of PMTs"]]);
    for (const section of [pat([[65_500, 0x300]]), pmt(0x300, 65_500, [[2, 0x301]])]) tables.add(...section);
    expect(tables.service(65_500).streams).toHaveLength(1);
  });

  it("take in only a share of endless changes, and then the table as it stands", () => {
    const standing = streamOf([pmt(0x20, 1, [[0x1b, 0x777]])]);
    const { tables, changes, packets } = follow(FLOODS["changing PMT"](0.3), standing, NULL_PACKETS, standing);
    expect(changes).toBeLessThan((packets - 10_000) / 3);
    expect(tables.excesses).toEqual(["tables that change too often to follow"]);
    expect(tables.service(1).streams).toMatchObject([{ codec: "h264", pid: 0x777 }]);
  });

  it("do not let a flood of names keep a PMT waiting", () => {
    const { tables } = follow(FLOODS.networks(1), streamOf([pmt(0x20, 1, [[0x1b, 0x777]])]));
    expect(tables.excesses).toContain("tables that change too often to follow");
    expect(tables.service(1).streams).toMatchObject([{ pid: 0x777 }]);
  });

  it("say when the section filters run out", () => {
    const streams = Array.from({ length: 600 }, (_, at): [number, number] => [0x05, 0x100 + at]);
    const { tables } = follow(streamOf([pat([[1, 0x20]]), pmt(0x20, 1, streams)]));
    expect(tables.excesses).toEqual(["tables on more PIDs than there are filters"]);
  });

  it("keep 8192 events of a service", () => {
    const { information, excesses } = follow(FLOODS["events of one service"](0.3)).tables;
    expect([information.listEvents().length, excesses]).toEqual([43 * 190, ["more events than can be held"]]);
  });

  it("keep the events of 256 services that share an id", () => {
    const { information, excesses } = follow(FLOODS["events of one id"](0.2)).tables;
    expect(information.eventsOf(1, { left: Infinity })).toHaveLength(256);
    expect(excesses).toEqual(["more events than can be held"]);
  });

  it("are not met by 200 programmes of ten streams, all taken in at once", () => {
    const programs = Array.from({ length: 200 }, (_, at): [number, number] => [1 + at, 0x100 + at]);
    const streams = Array(10).fill([3, 0x1000, [...descriptor(0x0a, ...ascii("eng"), 0), ...descriptor(0x52, 1)]]);
    const { tables } = follow(streamOf([pat(programs), ...programs.map(([id, pid]) => pmt(pid, id, streams))]));
    expect([tables.services.filter((service) => service.pmt).length, tables.excesses]).toEqual([200, []]);
  });

  it("run 4096 bytes of macros in one text", () => {
    const macro = [0x95, 0x40, 0x21, ...Array(1000).fill(0xa2), 0x95, 0x4f];
    const calls = [0x1b, 0x28, 0x20, 0x70, ...Array(1000).fill(0x21)];
    expect(decodeAribText(Uint8Array.from([...macro, ...calls]), "japan")).toBe("あ".repeat(4000));
  });
});
