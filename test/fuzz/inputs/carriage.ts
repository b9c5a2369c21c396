// IP over ULE, broadcast TS and TLV, each damaged beneath its CRC.
import { withCrc } from "../../../firmware/runtime/mux/fields.ts";
import { auxiliaryData, broadcastFrames, cip, combine, WARNING } from "../../support/broadcast-ts.ts";
import { bridged, datagram, hcfb, rohc, type RohcKind, sndu, TYPE, ulePackets } from "../../support/ip-writer.ts";
import { hierarchyOf } from "../../support/isdb-reception.ts";
import { dummySound, dummyVideo, mmtPackets, PacketId, START } from "../../support/mmt-station.ts";
import * as mmt from "../../support/mmt-tables.ts";
import { ENCAPSULATIONS, endpoints, FlowWriter, MmtpWriter, tlv } from "../../support/tlv-writer.ts";
import { concat } from "../../support/transport.ts";
import type { Chance } from "../mutate.ts";
import { anyFields, sealed } from "./tables.ts";

export const ULE_PID = 0x201;
const ROHC_KINDS: RohcKind[] = ["IR", "IR-DYN", "UO-0", "UO-1", "UOR-2", "extension 0", "extension 1", "extension 3"];
const MMT_TAGS = [
  1, 2, 0x8004, 0x8005, 0x8007, 0x800c, 0x8010, 0x8011, 0x8012, 0x8013, 0x8014, 0x8019, 0x8026, 0xf001, 0xf002,
];

export function anyUle(chance: Chance) {
  const { pick, oneIn, size } = chance;
  const version = pick([4, 6] as const);
  const flow = { cid: size(15), large: oneIn(2), random: oneIn(3), swapped: oneIn(3) };
  const pdus = chance.times(24, (index): [number, Uint8Array] => {
    const ip = datagram({ version, payload: chance.bytes(size(oneIn(40) ? 32_000 : 300)), id: index });
    return pick<() => [number, Uint8Array]>([
      () => [TYPE[version], ip],
      () => [TYPE.bridged, bridged(TYPE[version], ip, pick(["plain", "vlan", "snap"]))],
      () => [3, concat([8, 0, ip.length >> 8, ip.length], ip)],
      () => [TYPE.hcfb, hcfb(ip, size(2), index, oneIn(2))],
      () => [TYPE.rohc, rohc(pick(ROHC_KINDS), ip, index, flow)],
      () => [TYPE.rohc, rohc(index < 8 ? "IR" : pick(ROHC_KINDS), ip, index, flow)],
    ])();
  });
  const sndus = chance
    .disturb(pdus, ([type, pdu]) => [type, chance.mutate(pdu).subarray(0, 32_700)])
    .map(([type, pdu]) => sndu(type, pdu, { addressed: oneIn(2), extensions: oneIn(5) ? [2] : [] }))
    .map((whole) => (oneIn(20) ? withCrc([...chance.overwrite(whole.subarray(0, -4))]) : whole));
  return ulePackets(ULE_PID, sndus, oneIn(2)).map(({ bytes }) => bytes);
}

/** Packets of 204 bytes: one unit with a warning in its AC data, and a combined TS. */
export function broadcastStreams() {
  const signal = (layer: string) => ({ mode: 1, guard: "1/4", alarm: true, hierarchy: hierarchyOf(layer) });
  const [single, wide] = [signal("1 QPSK 2/3 4"), signal("13 QPSK 1/2 4")];
  const acOf = () => auxiliaryData(WARNING, { carriers: 2, first: 0, count: 2 });
  const units = [broadcastFrames(single, 1, { unit: 0x41 }), broadcastFrames(single, 1, { unit: 0x42 })];
  return [
    broadcastFrames(single, 3, { acOf }),
    combine(broadcastFrames(wide, 1, { unit: 0x21 }), units, cip([[13], [1, 1]])),
  ];
}

/** Puts the CRC of an IIP or a CIP right, if its length has not changed. */
export function damageControlPacket(chance: Chance, packet: Uint8Array) {
  const crcAt = packet[2] === 0xf0 ? 22 : 16;
  const damaged = chance.overwrite(packet, [6, crcAt + 4, 188]);
  damaged.set(withCrc([...damaged.subarray(6, crcAt)]), 6);
  return damaged;
}

export function tlvStreams() {
  const events = [1, 2].map((eventId) => ({
    eventId,
    start: START,
    seconds: 60,
    descriptors: [mmt.shortEvent("題", "文")],
  }));
  const service = { serviceId: 101, name: "屋上", video: dummyVideo(13), audio: dummySound(24), events };
  return ENCAPSULATIONS.map((encapsulation, index) =>
    mmtPackets([{ ...service, scrambled: index === 0 }], {
      seconds: 0.5,
      encapsulation,
      offsetType: ([0, 1, 2, "none"] as const)[index],
      ntpInterval: index === 2 ? "never" : 0.033,
    }),
  );
}

function anyMmtMessage(chance: Chance) {
  const { pick, times, size, integer, oneIn } = chance;
  const text = () => pick(["題", "a", "😀"]).repeat(size(60));
  const descriptor = () =>
    pick([
      () => mmt.mmtDescriptor(pick(MMT_TAGS), anyFields(chance)),
      () => mmt.mmtDescriptor(pick(MMT_TAGS), chance.bytes(size(255))),
      () => mmt.shortEvent(text(), text()),
      () => mmt.extendedEvent(size(2), 2, [[text(), Buffer.from(text())]], text()),
      () => pick([mmt.audioComponent("jpn"), mmt.accessControl(PacketId.ecm), mmt.emergency(101, true, [1])]),
    ])();
  const descriptors = () => times(integer(0, 3), descriptor);
  const section = (bytes: Uint8Array) => mmt.sectionMessage(oneIn(2) ? sealed(chance.mutate(bytes)) : bytes);
  const asset = () =>
    mmt.asset(
      pick(["hev1", "mp4a", "stpp"]),
      pick(Object.values(PacketId)),
      descriptors(),
      pick([undefined, endpoints(4), endpoints(6, 2)]),
    );
  const event = () => ({ eventId: size(3), start: START, seconds: 60, descriptors: descriptors() });
  return pick([
    () =>
      mmt.paMessage(mmt.mpTable(pick([101, 102]), descriptors(), times(size(4), asset), pick([0x20, 0x11])), oneIn(2)),
    () => mmt.paMessage(mmt.packageList([[size(200), PacketId.table]])),
    () => mmt.caMessage(...descriptors()),
    () => section(mmt.mhEit(pick([0x8b, 0x8c]), 101, times(size(2), event))),
    () => section(pick([mmt.mhSdt([{ serviceId: 101, name: text() }]), mmt.mhTot(START), mmt.ecm(1, 2)])),
  ])();
}

/** Clean TLV packets with damaged payloads, and odd tables among them. */
export function damageTlv(chance: Chance, packets: readonly Uint8Array[]) {
  const damaged = chance.disturb(packets, (packet) => {
    const payload = packet.subarray(4);
    if (packet[1] === 0xfe) return tlv(0xfe, sealed(chance.mutate(payload)));
    return chance.oneIn(6) ? chance.mutate(packet) : tlv(packet[1], chance.overwrite(payload, [0, 15, 28, 48]));
  });
  const [flow, mmtp] = [new FlowWriter("compressed ipv6", 2), new MmtpWriter(0x8000)];
  const messages = chance.disturb(
    chance.times(8, () => anyMmtMessage(chance)),
    chance.mutate,
  );
  damaged.splice(chance.integer(0, damaged.length), 0, ...mmtp.write(messages).map((packet) => flow.write(packet)));
  return Buffer.concat(damaged);
}
