// Whole files of every kind that a command takes, but for I/Q.
import { encodePes, Packetizer } from "../../../firmware/runtime/mux/packets.ts";
import { encodePat, encodePmt } from "../../../firmware/runtime/mux/psi.ts";
import type { Section } from "../../support/si.ts";
import { concat } from "../../support/transport.ts";
import type { Chance } from "../mutate.ts";
import { CAPTION_PAYLOADS, CAPTION_STREAMS } from "./captions.ts";
import { anyUle, broadcastStreams, damageControlPacket, damageTlv, tlvStreams } from "./carriage.ts";
import { damageFrame, damageVideo, SOUND_STREAMS, VIDEO_STREAMS } from "./media.ts";
import { anySections, sealed } from "./tables.ts";

const STREAM_TYPES = {
  mpeg2: 2,
  h264: 0x1b,
  hevc: 0x24,
  "mpeg-audio": 3,
  "aac-adts": 0x0f,
  "aac-latm": 0x11,
  ac3: 0x81,
};
const [PMT_PID, VIDEO_PID, SOUND_PID] = [0x101, 0x110, 0x111];
const STEPS = 10;
const STEP_90K = 14_400;

const built = <Name extends string, Value>(makers: Record<Name, () => Value>) =>
  Object.fromEntries(Object.entries<() => Value>(makers).map(([name, make]) => [name, make()])) as Record<Name, Value>;

let media: { video: Record<string, Uint8Array[]>; sound: Record<string, Uint8Array[][]> };

/** Service 1 with picture, sound and captions, among odd tables. Its codecs and its clock may change as it goes. */
function anyMultiplex(chance: Chance) {
  const { pick, oneIn } = chance;
  const packets: Uint8Array[] = [];
  const packetizers = new Map<number, Packetizer>();
  const on = (pid: number) => packetizers.get(pid) ?? packetizers.set(pid, new Packetizer(pid)).get(pid);
  const next = () => (packets[packets.length] = new Uint8Array(188));
  const drain = (packetizer: Packetizer) => {
    while (packetizer.busy) packetizer.write(next());
  };
  const sendSection = ([pid, section]: Section) => {
    on(pid).loadSection(section);
    drain(on(pid));
  };
  const odd = anySections(chance).filter(([pid]) => (pid !== 0 && pid !== PMT_PID && pid !== 0x1fc8) || oneIn(8));
  let [video, sound, version, now90k] = ["mpeg2", "ac3", 0, pick([0, 2 ** 33 - 5 * STEP_90K])];
  for (let step = 0; step < STEPS; step++, now90k += oneIn(20) ? chance.size(2 ** 33) : STEP_90K) {
    if (step === 0 || oneIn(8)) {
      [video, sound] = [oneIn(5) ? pick(["h264", "hevc"]) : "mpeg2", pick(Object.keys(media.sound))];
      version++;
    }
    const streams = [
      { streamType: STREAM_TYPES[video], pid: VIDEO_PID },
      { streamType: STREAM_TYPES[sound], pid: SOUND_PID },
      { streamType: 0x91, pid: 0x201 },
      ...Object.values(CAPTION_STREAMS).map(({ descriptors: [{ tag, body }], ...stream }) => ({
        ...stream,
        descriptors: [tag, body.length, ...body],
      })),
    ];
    const pmt = encodePmt({ serviceId: 1, pmtPid: PMT_PID, pcrPid: VIDEO_PID, streams }, version);
    sendSection([0, encodePat(7, [{ serviceId: 1, pmtPid: PMT_PID }])]);
    sendSection([PMT_PID, oneIn(12) ? sealed(chance.mutate(pmt)) : pmt]);
    odd.splice(0, 4).forEach(sendSection);
    on(VIDEO_PID).writePcr(next(), now90k);
    const sendPes = (pid: number, streamId: number, payload: Uint8Array) => {
      const pts90k = now90k + (oneIn(20) ? chance.size(2 ** 33) : 9000);
      on(pid).load(encodePes({ streamId, pts90k, dts90k: pts90k, payload }));
      drain(on(pid));
    };
    const pictures = pick(media.video[video]);
    sendPes(VIDEO_PID, 0xe0, oneIn(3) ? damageVideo(chance, pictures) : pictures);
    sendPes(SOUND_PID, 0xc0, anySound(chance, sound));
    for (const [kind, { pid }] of Object.entries(CAPTION_STREAMS)) sendPes(pid, 0xbd, CAPTION_PAYLOADS[kind](chance));
  }
  if (oneIn(4)) packets.push(...anyUle(chance));
  return concat(...(oneIn(3) ? chance.disturb(packets, chance.overwrite) : packets));
}

function anySound(chance: Chance, codec: string) {
  const damage = (frame: Uint8Array) => damageFrame(chance, codec as keyof typeof SOUND_STREAMS, frame);
  return Buffer.concat(chance.disturb(chance.pick(media.sound[codec]), damage));
}

export function anySource(): (chance: Chance) => Uint8Array {
  media ??= { video: built(VIDEO_STREAMS), sound: built(SOUND_STREAMS) };
  const [tlv, broadcast] = [tlvStreams(), broadcastStreams()];
  const others: ((chance: Chance) => Uint8Array)[] = [
    (chance) => damageTlv(chance, chance.pick(tlv)),
    (chance) =>
      Buffer.concat(
        chance.pick(broadcast).map((packet) => (packet[1] === 0x5f ? damageControlPacket(chance, packet) : packet)),
      ),
    (chance) => Buffer.concat(anySections(chance).map(([, section]) => section)),
    (chance) => damageVideo(chance, chance.pick(Object.values(media.video).flat())),
    (chance) => anySound(chance, chance.pick(Object.keys(media.sound))),
    (chance) => Buffer.concat(chance.times(8, () => CAPTION_PAYLOADS.arib(chance))),
  ];
  return (chance) => (chance.oneIn(3) ? chance.pick(others) : anyMultiplex)(chance);
}
