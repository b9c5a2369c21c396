import { deepStrictEqual, ok } from "node:assert";
import { Remultiplexer } from "../../../firmware/runtime/tlv/remux/remultiplexer.ts";
import { demultiplex } from "../../support/transport.ts";
import type { Target } from "../harness.ts";
import { damageTlv, tlvStreams } from "../inputs/carriage.ts";

const TABLE_PIDS = [0, 1, 0x10, 0x11, 0x12, 0x14, 0x200, 0x220];

export const MMT_TARGETS: Record<string, Target> = {
  mmt: {
    cases: 30,
    prepare() {
      const streams = tlvStreams();
      return (chance) => {
        const input = damageTlv(chance, chance.pick(streams));
        const remultiplexer = new Remultiplexer((packet) => ok(packet.length >= 20));
        const output = [...chance.inPieces(input).map((piece) => remultiplexer.push(piece)), remultiplexer.end()];
        JSON.stringify(remultiplexer.report());
        // However bad the input, what is made of it is a sound transport stream.
        const { syncLosses, malformedPackets, sectionErrors, crcErrors, pesErrors } = demultiplex(output, {
          sections: TABLE_PIDS,
          pes: [0x201, 0x202],
        }).counters;
        const faults = Object.entries({ syncLosses, malformedPackets, sectionErrors, crcErrors, pesErrors });
        deepStrictEqual(faults.filter(([, count]) => count > 0).join(" "), "");
      };
    },
  },
};
