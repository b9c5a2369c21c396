import { expect, it } from "vitest";
import { openCec } from "../../../hal/linux/cec.ts";
import * as cec from "../../../hal/linux/uapi/cec.ts";
import { SHORT } from "../../../hal/linux/uapi/struct.ts";
import { failure, FakeLinux, pass, useFakeTime } from "../../support/fake-linux.ts";

useFakeTime();

/** The box is playback device 4, on the television's second input. Messages are in hex, as a bus sniffer shows them. */
async function setUp() {
  const linux = new FakeLinux();
  const bus = { connected: true, claim: cec.LogicalAddresses.create({ num_log_addrs: 1 }), sent: [] as string[] };
  const inbox: Uint8Array[] = [];
  linux.nodes.set("/dev/cec0", {
    ioctl: (request, { bytes }) => {
      const message = cec.Message.at(bytes);
      if (request === cec.CEC_ADAP_S_LOG_ADDRS) {
        const claim = cec.LogicalAddresses.at(bytes.slice());
        if (claim.get("num_log_addrs") && bus.claim.get("num_log_addrs")) throw failure("EBUSY");
        bus.claim = claim;
      } else if (request === cec.CEC_ADAP_G_LOG_ADDRS) {
        cec.LogicalAddresses.at(bytes).assign(bus.connected ? { "log_addr[0]": 4, log_addr_mask: 1 << 4 } : {});
      } else if (request === cec.CEC_ADAP_G_PHYS_ADDR) {
        SHORT.at(bytes).set("value", bus.connected ? 0x2000 : 0xffff);
      } else if (request === cec.CEC_TRANSMIT) {
        bus.sent.push(Buffer.from(message.array("msg")).toString("hex", 0, message.get("len")));
        inbox.push(message.set("tx_status", 1).bytes.slice());
      } else if (request === cec.CEC_RECEIVE) {
        if (inbox.length === 0) throw failure("EAGAIN");
        bytes.set(inbox.shift());
      }
    },
  });
  const requests: boolean[] = [];
  const link = openCec({ system: linux, warn: expect.unreachable, onPowerRequest: (on) => requests.push(on) });
  const sent = async () => (await pass(0.15), bus.sent.splice(0));
  const ask = (hex: string) => {
    const message = cec.Message.create({ len: hex.length / 2 });
    message.array("msg").set(Buffer.from(hex, "hex"));
    inbox.push(message.bytes);
    return sent();
  };
  await pass(0.2);
  return { linux, bus, link, requests, sent, ask };
}

it("replaces an old claim by one that passes keys through, and leaves the television alone", async () => {
  const { linux, bus, link, sent } = await setUp();
  expect([bus.claim.get("flags"), bus.claim.text("osd_name")]).toEqual([2, "Rooftop"]);
  expect(await sent()).toEqual([]);
  await link.close();
  expect(linux.openPaths).toEqual([]);
});

it("wakes the television and takes its input, and gives that up in standby", async () => {
  const { link, sent, ask } = await setUp();
  link.setPower(true);
  expect(await sent()).toEqual(["4004", "4f822000"]);
  expect(await ask("0f85")).toEqual(["4f822000"]);
  link.setPower(false);
  expect(await sent()).toEqual(["409d2000"]);
  expect(await ask("0f85")).toEqual([]);
});

it("wakes a television that gives no address in standby, and takes the input once it does", async () => {
  const { bus, link, sent } = await setUp();
  bus.connected = false;
  link.setPower(true);
  await pass(5);
  expect(await sent()).toEqual(["f004"]);
  bus.connected = true;
  expect(await sent()).toEqual(["4f822000"]);
});

it("answers what it knows, and refuses only what is asked of it alone", async () => {
  const { link, ask } = await setUp();
  expect(await ask("048f")).toEqual(["409000"]);
  expect(await ask("048d02")).toEqual(["408e00"]);
  expect(await ask("041a01")).toEqual(["40001a00"]);
  for (const quiet of ["044401", "0445", "0f87000ce7", "04", "0400ff00"]) expect(await ask(quiet)).toEqual([]);
  link.setPower(false);
  expect(await ask("048f")).toEqual(["409001"]);
});

it("tells when the television sleeps, and when it chooses the box", async () => {
  const { link, requests, ask } = await setUp();
  expect(await ask("0f8010002000")).toEqual(["4f822000"]);
  await ask("0f36");
  link.setPower(false);
  await ask("0f861000");
  expect(requests).toEqual([false]);
  await ask("0f862000");
  expect(requests).toEqual([false, true]);
});
