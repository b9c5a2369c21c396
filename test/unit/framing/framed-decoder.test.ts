import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { FrameCodec } from "../../../firmware/runtime/audio/frame-codec.ts";
import { FramedDecoder } from "../../../firmware/runtime/audio/framed-decoder.ts";

// A toy format: a sync byte, the length, an id, and filler. A frame lasts a second, and its sample is its id.
const SYNC = 0xa5;
const UNSUPPORTED = 250;
const DAMAGED = 251;
const frame = (id: number, length = 10) => [SYNC, length, id, ...Array<number>(length - 3).fill(0)];
const frames = (...ids: number[]) => ids.flatMap((id) => frame(id));
const garbage = (length: number) => Array<number>(length).fill(1);

function receiver() {
  const work = { headersRead: 0 };
  const codec: FrameCodec = {
    framing: {
      headerBytes: 2,
      frameLength(bytes, offset) {
        work.headersRead++;
        return bytes[offset] === SYNC && bytes[offset + 1] >= 3 ? bytes[offset + 1] : 0;
      },
    },
    decode([, , id]) {
      if (id === UNSUPPORTED) return { kind: "unsupported", reason: "too new" };
      const format = { sampleRate: 1, speakers: ["FC"] as const, dualMono: false, mixLevels: undefined };
      return { kind: "sound", block: { ...format, planes: [Float32Array.of(id)], damaged: id === DAMAGED } };
    },
  };
  const decoder = new FramedDecoder(codec);
  const ids: number[] = [];
  const times: (number | undefined)[] = [];
  const drain = () => {
    for (let block = decoder.next(); block; block = decoder.next()) {
      ids.push(block.planes[0][0]);
      times.push(block.time);
    }
  };
  const feed = (bytes: number[], time?: number, afterGap?: boolean) => {
    decoder.push(Uint8Array.from(bytes), time, afterGap);
    drain();
  };
  const end = () => {
    decoder.end();
    drain();
  };
  return { decoder, ids, times, work, feed, end };
}

describe("finding frames", () => {
  it("gives every frame of a long stream, however the bytes are cut", () => {
    const sent = Array.from({ length: 1200 }, (_, index) => index % 100);
    const stream = sent.flatMap((id) => frame(id, 60 + id));
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 0, max: stream.length }), { maxLength: 200 }), (cuts) => {
        const { ids, feed, decoder } = receiver();
        const edges = [0, ...cuts.sort((a, b) => a - b), stream.length];
        edges.slice(1).forEach((edge, index) => feed(stream.slice(edges[index], edge)));
        expect(ids).toEqual(sent);
        expect(decoder.counters).toEqual({ frames: 1200, damagedFrames: 0, skippedBytes: 0 });
      }),
      { numRuns: 20 },
    );
  });

  it("holds the first frame for the next header, and later ones not at all", () => {
    const { ids, feed } = receiver();
    feed(frame(1));
    expect(ids).toEqual([]);
    feed(frame(2));
    expect(ids).toEqual([1, 2]);
  });

  it("gives the only frame of a stream at its end", () => {
    const { ids, feed, end } = receiver();
    feed(frame(1));
    end();
    expect(ids).toEqual([1]);
  });

  it("passes over garbage and false headers, and counts their bytes", () => {
    const { ids, feed, end, decoder } = receiver();
    feed([SYNC, 5, ...garbage(6), ...frames(1, 2), 1, SYNC, 200, ...frames(3, 4), SYNC, 10, 5]);
    end();
    expect(ids).toEqual([1, 2, 3, 4]);
    expect(decoder.counters.skippedBytes).toBe(8 + 3 + 3);
  });

  it("finds the frame that follows one which lost bytes unannounced", () => {
    const { ids, feed } = receiver();
    feed([...frame(1), ...frame(2).slice(0, 6), ...frames(3, 4)]);
    expect(ids).toEqual([1, 2, 3, 4]);
  });

  it("drops the frame that a gap broke, and keeps the whole ones on both sides", () => {
    const { ids, feed } = receiver();
    feed([...frames(1, 2), ...frame(3).slice(0, 6)]);
    feed([...frame(4).slice(6), ...frames(5, 6)], undefined, true);
    expect(ids).toEqual([1, 2, 5, 6]);
  });

  it("counts a damaged frame, unless nothing shows that it is a frame", () => {
    const { feed, end, decoder } = receiver();
    feed([...frames(1, DAMAGED, 2), ...garbage(5), ...frame(DAMAGED)]);
    end();
    expect(decoder.counters).toMatchObject({ frames: 3, damagedFrames: 1 });
  });

  it("reads a bounded number of headers for each byte of any input", () => {
    fc.assert(
      fc.property(fc.array(fc.constantFrom(SYNC, 0, 3, 4, 255), { minLength: 1, maxLength: 12 }), (pattern) => {
        const { feed, end, work } = receiver();
        for (let index = 0; index < 3000; index++) feed([pattern[index % pattern.length]]);
        end();
        expect(work.headersRead).toBeLessThan(6 * 3000);
      }),
      { numRuns: 40 },
    );
  });
});

describe("time", () => {
  it("goes to the first frame that starts in the bytes, and runs on from there", () => {
    const { times, feed } = receiver();
    const stream = frames(1, 2, 3, 4, 5, 6);
    feed(stream.slice(0, 15));
    feed(stream.slice(15, 41), 100);
    feed(stream.slice(41), 200);
    expect(times).toEqual([undefined, undefined, 100, 101, 102, 200]);
  });

  it("is not passed across a gap from a frame that was lost", () => {
    const { times, feed } = receiver();
    feed(frames(1, 2), 10);
    feed(frame(3).slice(0, 5), 50);
    feed(frames(4, 5), undefined, true);
    expect(times).toEqual([10, 11, 12, 13]);
  });
});

describe("an unsupported stream", () => {
  it("is reported until good frames come", () => {
    const { feed, decoder } = receiver();
    feed(frames(UNSUPPORTED, UNSUPPORTED, UNSUPPORTED));
    expect(decoder.unsupported).toBe("too new");
    feed(frame(1));
    expect(decoder.unsupported).toBeUndefined();
  });

  it("is not inferred from chance headers in garbage", () => {
    const { feed, end, decoder } = receiver();
    for (let count = 0; count < 5; count++) feed([...frames(UNSUPPORTED, UNSUPPORTED), ...garbage(7)]);
    end();
    expect(decoder.unsupported).toBeUndefined();
  });
});
