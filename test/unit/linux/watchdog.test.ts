import { expect, it } from "vitest";
import { INT } from "../../../hal/linux/uapi/struct.ts";
import { WDIOC_KEEPALIVE, WDIOC_SETTIMEOUT } from "../../../hal/linux/uapi/watchdog.ts";
import { openWatchdog } from "../../../hal/linux/watchdog.ts";
import { failure, FakeLinux, finish, useFakeTime } from "../../support/fake-linux.ts";

useFakeTime();

function setUp(mostSeconds = 100) {
  const linux = new FakeLinux();
  const log: string[] = [];
  linux.nodes.set("/dev/watchdog", {
    ioctl: (request, { bytes }) => {
      const seconds = INT.at(bytes).get("value");
      if (request === WDIOC_SETTIMEOUT && seconds > mostSeconds) throw failure("EINVAL");
      log.push(request === WDIOC_KEEPALIVE ? "fed" : `${seconds} s`);
    },
    write: (bytes) => log.push(Buffer.from(bytes).toString()),
    close: () => log.push("closed"),
  });
  return { linux, log };
}

it("is set, fed and disarmed by the magic character", async () => {
  const { linux, log } = setUp();
  const watchdog = await openWatchdog(30, linux);
  watchdog.feed();
  await watchdog.close();
  watchdog.feed();
  expect(log).toEqual(["30 s", "fed", "V", "closed"]);
});

it("takes the longest time-out that the hardware has", async () => {
  expect((await openWatchdog(60, setUp(15).linux)).timeoutSeconds).toBe(15);
});

it("is undefined where there is none, and an error where it is forbidden", async () => {
  expect(await openWatchdog(30, new FakeLinux())).toBeUndefined();
  const { linux } = setUp();
  linux.forbidden.add("/dev/watchdog");
  await expect(finish(openWatchdog(30, linux))).rejects.toThrow("cannot open /dev/watchdog: permission denied");
});
