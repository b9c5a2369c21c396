import { deepStrictEqual } from "node:assert";
import { listSchedules } from "../../../firmware/runtime/information/schedules.ts";
import { ProgramTables } from "../../../firmware/runtime/reception/program-tables.ts";
import { describeDescriptors } from "../../../firmware/signalling/descriptors.ts";
import { ecmStreams, emmStreams } from "../../../firmware/signalling/entitlements.ts";
import { parseCableAlert } from "../../../firmware/signalling/atsc/cable-alert.ts";
import { parseMultipleString } from "../../../firmware/signalling/atsc/multiple-string.ts";
import { BitReader } from "../../../firmware/signalling/bit-reader.ts";
import { formatSchedules } from "../../../firmware/signalling/export/xmltv.ts";
import { parseLongSection } from "../../../firmware/signalling/mpeg/section.ts";
import { decodeText, type Region } from "../../../firmware/signalling/region.ts";
import { cableAlert } from "../../support/alert-streams.ts";
import { segment, strings } from "../../support/psip.ts";
import type { Target } from "../harness.ts";
import { anyFields, anySections, anyText, sealed } from "../inputs/tables.ts";
import { assertFinite } from "../oracles.ts";

const REGIONS: Region[] = [
  { standard: "dvb", country: undefined },
  { standard: "dvb", country: "GB" },
  { standard: "dvb", country: "RU" },
  { standard: "dvb", country: "TW", charset: "utf-8" },
  { standard: "isdb", country: "JP" },
  { standard: "isdb", country: "BR" },
  { standard: "isdb", country: "PH" },
  { standard: "atsc", country: "US" },
];
/** Those that XML 1.0 forbids. */
const NOT_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

export const TABLE_TARGETS: Record<string, Target> = {
  tables: {
    cases: 150,
    prepare: () => (chance) => {
      const tables = new ProgramTables(chance.oneIn(3) ? chance.pick(REGIONS) : {});
      for (const [pid, section] of anySections(chance)) tables.add(pid, section);
      const { information } = tables;
      const { services, otherServices, localOffset, time, presentStart, region } = information;
      const events = information.listEvents();
      assertFinite({
        services,
        otherServices,
        events,
        localOffset,
        time,
        presentStart,
        complete: information.complete,
      });
      for (const id of information.guidedServiceIds)
        assertFinite([information.eventsOf(id, { left: Infinity }), information.presentEvent(id)]);
      deepStrictEqual(
        NOT_XML.exec(formatSchedules(listSchedules([{ services, otherServices, events }])))?.[0],
        undefined,
      );
      JSON.stringify([information.describe(), emmStreams(tables.cat)]);
      for (const { pmt, streams } of tables.services) {
        if (pmt) ecmStreams(pmt, tables.cat);
        for (const { descriptors } of streams) describeDescriptors(descriptors, region);
      }
    },
  },
  descriptors: {
    cases: 20,
    prepare: () => (chance) => {
      const body = () => Uint8Array.from(chance.oneIn(3) ? chance.bytes(chance.size(255)) : anyFields(chance));
      const loop = chance.times(256, (tag) => ({ tag, body: body() }));
      JSON.stringify(describeDescriptors(loop, chance.pick(REGIONS)));
    },
  },
  text: {
    cases: 300,
    prepare: () => (chance) => {
      const text = anyText(chance, 50).slice(0, 255);
      for (const region of REGIONS)
        decodeText(Uint8Array.from(text), region, chance.pick(["eng", "rus", "chi", undefined]));
      const coded = strings({
        eng: [segment(text, chance.pick([0, 0x3e, 0x3f, 0xff, chance.byte()]), chance.size(3))],
      });
      parseMultipleString(new BitReader(chance.oneIn(4) ? chance.mutate(coded) : Uint8Array.from(coded)));
    },
  },
  "cable-alert": {
    cases: 200,
    prepare: () => (chance) => {
      const section = parseLongSection(sealed(chance.mutate(cableAlert({})[1])));
      assertFinite(section && parseCableAlert(section));
    },
  },
};
