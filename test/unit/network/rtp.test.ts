import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseRtp } from "../../../hal/network/rtp-packet.ts";
import { MOST_HELD, REORDER_MS, RtpSequencer } from "../../../hal/network/rtp-sequencer.ts";
import { rtpDatagram } from "../../support/network.ts";

const range = (from: number, count: number) => Array.from({ length: count }, (_, index) => from + index);

/** Each payload is its packet's number, counted on past the wrap. */
function rig() {
  const out: number[] = [];
  const sequencer = new RtpSequencer((payload) => out.push(Number(Buffer.from(payload).toString())));
  const push = (number: number, atMs: number, ssrc?: number) =>
    sequencer.push(parseRtp(rtpDatagram(number, Buffer.from(String(number)), ssrc)), atMs);
  return { out, sequencer, push };
}

describe("the RTP header", () => {
  it("is skipped with its contributing sources, extension and padding", () => {
    const datagram = Buffer.from(
      "b1a1fffe00000000cafebabe" + "11111111" + "bede000122222222" + "4748" + "000003",
      "hex",
    );
    const payload = Buffer.from("GH");
    expect(parseRtp(datagram)).toEqual({ payloadType: 33, sequenceNumber: 0xfffe, ssrc: 0xcafebabe, payload });
  });

  it.each([
    ["a transport packet", "47".padEnd(376, "0")],
    ["an RTCP sender report", "80c80006".padEnd(56, "0")],
    ["an extension that runs past the end", "90210000" + "0".repeat(16) + "0000ffff"],
    ["more padding than there is", "a0210000" + "0".repeat(16) + "ff"],
  ])("is not found in %s", (_, hex) => expect(parseRtp(Buffer.from(hex, "hex"))).toBeUndefined());

  it("never throws", () => {
    fc.assert(fc.property(fc.uint8Array({ maxLength: 40 }), (bytes) => void parseRtp(Buffer.from([0x90, ...bytes]))));
  });
});

describe("the sequencer", () => {
  it("loses nothing to one packet whose number is far ahead", () => {
    const { out, push } = rig();
    for (const number of range(0, 1000)) {
      push(number, number);
      if (number === 200) push(3000, number);
    }
    expect(out.filter((number) => number !== 3000)).toEqual(range(0, 1000));
  });

  it("gives each packet that came once and in order, through delay, loss, copies and the wrap", () => {
    const delaysOfCopies = fc.array(fc.integer({ min: 0, max: REORDER_MS - 1 }), { maxLength: 3 });
    const fates = fc.array(delaysOfCopies, { minLength: 200, maxLength: 400 });
    fc.assert(
      fc.property(fc.integer({ min: 65_350, max: 65_535 }), fates, (first, delays) => {
        const { out, sequencer, push } = rig();
        const arrivals = delays.flatMap((copies, sent) => copies.map((delay) => [first + sent, sent + delay]));
        for (const [number, atMs] of arrivals.sort((a, b) => a[1] - b[1])) push(number, atMs);
        sequencer.release(delays.length + 2 * REORDER_MS);
        expect(out).toEqual(range(first, delays.length).filter((_, sent) => delays[sent].length > 0));
      }),
    );
  });

  it("holds nothing back while all is in order, and waits only so long for a missing packet", () => {
    const { out, sequencer, push } = rig();
    push(1, 0);
    push(2, 1000);
    push(4, 1000);
    sequencer.release(1000 + REORDER_MS - 1);
    expect(out).toEqual([1, 2]);
    sequencer.release(1000 + REORDER_MS);
    push(3, 2000);
    expect([out, sequencer.waiting]).toEqual([[1, 2, 4], false]);
  });

  it("holds no more than its limit", () => {
    const { out, push } = rig();
    for (const number of range(0, 5000)) push(2 * number, 0);
    expect(5000 - out.length).toBeLessThanOrEqual(MOST_HELD);
  });

  it.each([
    ["a new SSRC", 12, 8],
    ["a leap in the numbers", 40_000, 7],
  ])("follows a sender that starts again with %s", (_, first, ssrc) => {
    const { out, sequencer, push } = rig();
    for (const number of range(20, 3)) push(number, 0);
    for (const number of [first + 1, first, first + 2]) push(number, 500, ssrc);
    sequencer.release(500 + REORDER_MS);
    expect(out).toEqual([...range(20, 3), ...range(first, 3)]);
  });

  it("ignores a second sender, and a stray packet", () => {
    const { out, sequencer, push } = rig();
    for (const number of range(0, 50)) {
      push(number, 10 * number);
      for (const other of range(900 + 3 * number, number < 49 ? 3 : 1)) push(other, 10 * number, 8);
    }
    sequencer.release(9999);
    expect(out).toEqual(range(0, 50));
  });
});
