import { describe, expect, it, vi } from "vitest";
import { startAudioJob } from "../../../firmware/runtime/playback/audio-job.ts";
import { startVideoJob } from "../../../firmware/runtime/playback/video-job.ts";
import { encodePmt } from "../../../firmware/runtime/mux/psi.ts";
import { createStationMultiplexer, STATION_BITS_PER_SECOND, TEST_STATION } from "../../../firmware/station/station.ts";
import { FileClock } from "../../../hal/file/clock.ts";
import { seededRandom } from "../../support/random.ts";
import { startTestBox } from "../../support/test-box.ts";
import { inChunks, memorySource, sectionPackets } from "../../support/transport.ts";

const PACKETS_PER_SECOND = STATION_BITS_PER_SECOND / 8 / 188;
const station = createStationMultiplexer().take(Math.round(12 * PACKETS_PER_SECOND));
const part = (from: number, to: number) =>
  station.slice(188 * Math.round(from * PACKETS_PER_SECOND), 188 * Math.round(to * PACKETS_PER_SECOND));
const channel = (serviceId: number) => ({ multiplex: 0, serviceId });
const pidOf = (packet: Uint8Array) => ((packet[1] & 0x1f) << 8) | packet[2];
const edited = (bytes: Uint8Array, edit: (packet: Uint8Array, second: number) => Uint8Array | Uint8Array[]) =>
  memorySource(
    Buffer.concat(inChunks(bytes, 188).flatMap((packet, index) => edit(packet, index / PACKETS_PER_SECOND))),
  );

/** Sets the discontinuity flag at each PID's first PCR. */
function withDiscontinuity(bytes: Uint8Array) {
  const packets = inChunks(Uint8Array.from(bytes), 188);
  const pcrs = packets.filter((packet) => packet[3] & 0x20 && packet[4] > 0 && packet[5] & 0x10);
  const firsts = new Map(pcrs.toReversed().map((packet) => [pidOf(packet), packet]));
  expect(firsts.size).toBeGreaterThan(0);
  for (const packet of firsts.values()) packet[5] |= 0x80;
  return Buffer.concat(packets);
}

function expectLipSync(errors: number[], flashes: number) {
  expect(errors.length).toBeGreaterThanOrEqual(flashes);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.02);
}

describe("presentation", () => {
  it.each([
    [1, 60],
    [2, 50],
    [3, 60],
  ])(
    "plays station service %i whole, at %i fields a second and in step, through its loop and the 33-bit wrap",
    async (serviceId, rate) => {
      const tv = await startTestBox({ channel: channel(serviceId) });
      await tv.run(13);
      expect(tv.pictures(1.51, 12.51).length).toBe(11 * rate);
      expect(tv.soundGaps(1.5, 12.5)).toBeLessThan(1e-6);
      expectLipSync(tv.lipSync(1, 12.5), 13);
      expect(tv.warnings).toEqual([]);
    },
  );

  it.each([
    ["backwards, unflagged", 7, 11, 1, 6, false],
    ["forwards, unflagged", 0, 4, 7, 12, false],
    ["backwards, flagged", 7, 11, 1, 6, true],
    ["forwards, flagged", 0, 4, 7, 12, true],
  ])("plays on after a splice %s", async (_, a, b, c, d, flagged) => {
    const tv = await startTestBox({
      sources: [memorySource(Buffer.concat([part(a, b), flagged ? withDiscontinuity(part(c, d)) : part(c, d)]))],
      channel: channel(2),
    });
    await tv.run(10);
    expect(tv.pictures(5.71, 8.71).length).toBe(150);
    expect(tv.soundGaps(5.7, 8.7)).toBeLessThan(1e-6);
    expect(tv.soundGaps(2, 8.7)).toBeLessThan(0.5);
    expectLipSync(tv.lipSync(5.7, 8.7), 3);
  });

  it("keeps time by the time stamps of a stream that has no PCR", async () => {
    const source = edited(part(0, 8), (packet) => (packet[3] & 0x10 ? packet : []));
    const tv = await startTestBox({ sources: [source], channel: channel(2) });
    await tv.run(7);
    expect(tv.pictures(2.01, 6.01).length).toBe(200);
    expectLipSync(tv.lipSync(2, 6), 4);
  });

  it("plays a stream whose PCR has nothing to do with its time stamps", async () => {
    const source = edited(part(0, 8), (packet) => (packet[3] & 0x10 ? packet : packet.with(6, 0x55)));
    const tv = await startTestBox({ sources: [source], channel: channel(2) });
    await tv.run(7);
    expect(tv.pictures(2.01, 6.01).length).toBe(200);
    expectLipSync(tv.lipSync(2, 6), 4);
  });

  it("plays on through lost packets and wrong bits", async () => {
    const { fraction, integer } = seededRandom(5);
    const source = edited(part(0, 10), (packet, second) => {
      if (second < 2 || second > 5) return packet;
      return fraction() < 0.02 ? [] : fraction() < 0.05 ? packet.with(integer(1, 20), integer(0, 255)) : packet;
    });
    const tv = await startTestBox({ sources: [source], channel: channel(2) });
    await tv.run(10);
    expect(tv.pictures(3, 6).length).toBeGreaterThan(100);
    expectLipSync(tv.lipSync(7, 9.5), 3);
    expect(tv.warnings).toEqual([]);
  });

  it("follows a new PMT to other PIDs and another codec", async () => {
    const streams = [
      { streamType: 2, pid: 0x301 },
      { streamType: 0x0f, pid: 0x302 },
    ];
    const [pmt] = sectionPackets(0x200, [
      encodePmt({ serviceId: 2, name: "", pmtPid: 0x200, pcrPid: 0x301, streams }, 1),
    ]);
    const source = edited(part(0, 9), (packet, second) =>
      second > 3 && pidOf(packet) === 0x200 ? pmt.with(3, packet[3]) : packet,
    );
    const tv = await startTestBox({ sources: [source], channel: channel(2) });
    await tv.run(8.5);
    expect(tv.box.status).toMatchObject({ video: { lines: 480 }, audio: { codec: "AAC" } });
    expectLipSync(tv.lipSync(5.5, 8), 3);
  });

  it("loops a recording, and finishes one that does not loop", async () => {
    const sources = [memorySource(part(0, 3.4))];
    const [looping, once] = [
      await startTestBox({ sources, channel: channel(2), loop: true }),
      await startTestBox({ sources, channel: channel(2) }),
    ];
    await looping.run(10);
    await once.run(10);
    expectLipSync(looping.lipSync(4, 9.5), 5);
    expect([looping.box.finished, once.box.finished]).toEqual([false, true]);
  });

  it("says that a service is scrambled, and plays it once it is clear", async () => {
    const scramble = (packet: Uint8Array) =>
      packet[3] & 0x10 && pidOf(packet) > 0x200 && pidOf(packet) < 0x300 ? packet.with(3, packet[3] | 0x80) : packet;
    const tv = await startTestBox({
      sources: [edited(part(0, 7), (packet, second) => (second < 3 ? scramble(packet) : packet))],
      channel: channel(2),
    });
    await tv.run(2.5);
    expect(tv.box.status.state).toBe("scrambled");
    await tv.run(4);
    expect(tv.box.status.state).toBe("playing");
    expect(tv.pictures(5.01, 6.01).length).toBe(50);
  });
});

describe("the clock and back-pressure", () => {
  it.each([-500, 500])("follows a live transmitter that is %i ppm off, through network jitter", async (ppm) => {
    const clock = new FileClock();
    const { fraction } = seededRandom(6);
    const open = () => {
      const multiplexer = createStationMultiplexer();
      let sent = 0;
      // The box would make the file clock wait for a read, so this one is held by a timer instead.
      const read = () =>
        new Promise<Uint8Array>((resolve) =>
          clock.at((sent += 40) / PACKETS_PER_SECOND / (1 + ppm / 1e6) + fraction() * 0.03, () =>
            resolve(multiplexer.take(40)),
          ),
        );
      return { live: true, read: () => Object.assign(read(), { unheld: true }), close: () => undefined };
    };
    const hold = clock.hold.bind(clock);
    clock.hold = (work) => ("unheld" in work ? work : hold(work));
    const tv = await startTestBox({
      clock,
      sources: [{ name: "the air", repeatable: false, open }],
      surveyed: [TEST_STATION],
      channel: channel(2),
    });
    await tv.run(70);

    const shown = tv.pictures(20, 69);
    const measuredPpm = ((shown.length - 1) / 50 / (shown.at(-1).at - shown[0].at) - 1) * 1e6;
    expect(Math.abs(measuredPpm - ppm)).toBeLessThan(60);
    expectLipSync(tv.lipSync(2, 69), 80);
  });

  it("reads a recording no faster than it plays", async () => {
    let bytesRead = 0;
    const feed = TEST_STATION.open();
    const read = () => feed.read().then((bytes) => ((bytesRead += bytes.length), bytes));
    const tv = await startTestBox({
      sources: [{ ...TEST_STATION, open: () => ({ ...feed, read }) }],
      surveyed: [TEST_STATION],
      channel: channel(3),
    });
    await tv.run(5);
    expect((bytesRead * 8) / STATION_BITS_PER_SECOND).toBeCloseTo(5.05, 0);
  });
});

describe("when decoding goes wrong", () => {
  it.each([
    [0.05, 40],
    [0.2, 8],
  ])("drops pictures and keeps the sound if a picture takes %f s", async (cost, leastShown) => {
    const clock = new FileClock();
    const hold = clock.hold.bind(clock);
    clock.hold = (work) => ("unheld" in work ? work : hold(work));
    const video = () => {
      const job = startVideoJob(false);
      let queue: Promise<unknown> = Promise.resolve();
      const slowly = async (request) => {
        const reply = await job.call(request);
        await new Promise<void>((resolve) => clock.at(clock.now() + cost * reply.outputs.length, resolve));
        return reply;
      };
      return {
        ...job,
        call: (request) => Object.assign((queue = queue.then(() => slowly(request))), { unheld: true }),
      };
    };
    const tv = await startTestBox({
      clock,
      decoders: { video, audio: () => startAudioJob(false) },
      channel: channel(3),
    });
    const staged = vi.spyOn(tv.box["screen"], "stage");
    await tv.run(12);
    const frames = staged.mock.calls.filter(([{ step }, , at]) => step === 0 && at >= 6 && at < 12).length;
    expect(tv.soundGaps(1.5, 11.5)).toBeLessThan(1e-6);
    expect(frames).toBeGreaterThanOrEqual(leastShown);
    expect(frames).toBeLessThan(6 / cost + 2);
    // It is not falling ever further behind.
    expect(clock.now() - tv.box.player.picture.current.time).toBeLessThan(1.5);
  });

  it("rests between the starts of a decoder that always dies, and plays the sound meanwhile", async () => {
    const video = () => ({ call: () => Promise.reject(new Error("gone")), close: () => undefined });
    const tv = await startTestBox({ decoders: { video, audio: () => startAudioJob(false) }, channel: channel(2) });
    await tv.run(5);
    expect([tv.warnings.length, tv.sounds(2, 4).length > 90]).toEqual([4, true]);
  });

  it("starts a decoder again after it dies", async () => {
    let calls = 0;
    const video = () => {
      const job = startVideoJob(false);
      return { ...job, call: (request) => (++calls === 50 ? Promise.reject(new Error("gone")) : job.call(request)) };
    };
    const tv = await startTestBox({ decoders: { video, audio: () => startAudioJob(false) }, channel: channel(2) });
    await tv.run(8);
    expect(tv.warnings).toEqual(["a decoder failed and is started again: gone"]);
    expect(tv.pictures(5.01, 7.01).length).toBe(100);
  });

  it("gives the same pictures at the same times on threads as without", async () => {
    const runs = [];
    for (const decoders of [true, false]) {
      const tv = await startTestBox({ decoders, channel: channel(2) });
      await tv.run(3);
      runs.push({ pictures: tv.pictures(), sounds: tv.sounds() });
    }
    expect(runs[0].pictures.length).toBeGreaterThan(50);
    expect(runs[0]).toEqual(runs[1]);
  });
});
