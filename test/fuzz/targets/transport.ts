import { deepStrictEqual, ok } from "node:assert";
import { Demultiplexer, type DemuxListener } from "../../../firmware/runtime/demux/demultiplexer.ts";
import { BroadcastInspection } from "../../../firmware/runtime/extraction/broadcast-inspection.ts";
import { parseAdDescriptor } from "../../../firmware/signalling/dvb/ad-descriptor.ts";
import { parseTrickMode } from "../../../firmware/signalling/mpeg/trick-mode.ts";
import { datagram, sndu, TYPE, ulePackets } from "../../support/ip-writer.ts";
import { sdt } from "../../support/si.ts";
import { concat, pesPackets, sectionPackets } from "../../support/transport.ts";
import type { Target } from "../harness.ts";
import { anyUle, broadcastStreams, damageControlPacket, ULE_PID } from "../inputs/carriage.ts";
import { anySections } from "../inputs/tables.ts";
import type { Chance } from "../mutate.ts";
import { assertFinite } from "../oracles.ts";

const [SECTION_PID, PES_PID] = [0x11, 0x100];

function demultiplex(chance: Chance, bytes: Uint8Array, listener: DemuxListener) {
  const demux = new Demultiplexer(listener);
  demux.openSections(SECTION_PID);
  demux.openPes(PES_PID);
  demux.openUle(ULE_PID);
  demux.watchAllPes();
  for (const piece of chance.inPieces(bytes)) {
    demux.push(piece);
    demux.run();
  }
  demux.end();
  demux.run();
  return demux;
}

export const TRANSPORT_TARGETS: Record<string, Target> = {
  packets: {
    cases: 60,
    prepare: () => (chance) => {
      const payloads = chance.times(8, () => chance.bytes(chance.size(chance.oneIn(20) ? 70_000 : 2000)));
      const packets = [
        ...sectionPackets(
          SECTION_PID,
          anySections(chance).map(([, section]) => section),
        ),
        ...pesPackets(PES_PID, payloads, chance.pick([0xc0, 0xe0, 0xbd, 0xbf])),
      ];
      const extra = new Uint8Array(chance.pick([0, 0, 4, 16]));
      const framed = (list: Uint8Array[]) => Buffer.concat(list.flatMap((packet) => [packet, extra]));
      const damaged = chance.disturb(packets, chance.oneIn(3) ? chance.mutate : chance.overwrite);
      const [[, section], sound] = [sdt([1, 2, 3], { stream: 4321 }), chance.bytes(300)];
      // Enough for the framer to lock again, and for the counters to be in step.
      const clean = [...pesPackets(PES_PID, Array(8).fill(sound)), ...sectionPackets(SECTION_PID, [section, section])];
      const last = { section: undefined, sound: undefined };
      demultiplex(chance, framed([...damaged, ...clean]), {
        section: (_, bytes) => (last.section = bytes.slice()),
        pesStart: (_, header) => assertFinite(header),
        pesData: (_, bytes) => (last.sound = bytes.slice()),
        packets: (bytes) => ok(bytes.length % 188 === 0),
      });
      for (const packet of damaged)
        assertFinite([parseAdDescriptor(packet.subarray(4)), parseTrickMode(packet.subarray(4))]);
      deepStrictEqual(last, { section, sound }, "Clean packets after the damage are not read.");
    },
  },
  ule: {
    cases: 60,
    prepare: () => (chance) => {
      const packets = anyUle(chance);
      const ip = datagram({ version: 4, payload: chance.bytes(200) });
      const clean = ulePackets(ULE_PID, Array(6).fill(sndu(TYPE[4], ip))).map(({ bytes }) => bytes);
      let last: Uint8Array;
      demultiplex(
        chance,
        concat(...(chance.oneIn(4) ? chance.disturb(packets, chance.overwrite) : packets), ...clean),
        {
          ipPacket: (_, packet) => {
            last = packet.slice();
            const stated = packet[0] >> 4 === 4 ? 256 * packet[2] + packet[3] : 40 + 256 * packet[4] + packet[5];
            deepStrictEqual(stated, packet.length, "An IP packet is not as long as it says.");
          },
        },
      );
      deepStrictEqual(last, ip, "Clean SNDUs after the damage are not read.");
    },
  },
  "broadcast-ts": {
    cases: 20,
    prepare() {
      const streams = broadcastStreams();
      return (chance) => {
        const packets = chance
          .disturb(chance.pick(streams), (packet) => chance.overwrite(packet, [188]))
          .map((packet) => (packet[1] === 0x5f && chance.oneIn(2) ? damageControlPacket(chance, packet) : packet));
        const inspection = new BroadcastInspection();
        assertFinite(inspection.report(demultiplex(chance, Buffer.concat(packets), inspection.listener)));
      };
    },
  },
};
