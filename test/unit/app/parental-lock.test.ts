import { describe, expect, it } from "vitest";
import { switchOn } from "../../support/test-app.ts";

const heldBack = (tv) => [tv.last("blank").on, tv.last("volume").gain === 0];

function withLockedChannel() {
  const tv = switchOn();
  tv.press("menu");
  tv.choose("Settings", "Edit channels", "TV 2", "Locked");
  tv.press("1 0 9 2 1 0 9 2");
  return switchOn({ documents: tv.switchOff() });
}

describe("the parental lock", () => {
  it("holds back picture and sound before it tunes, until the PIN is given with arrows and OK", () => {
    const tv = withLockedChannel();
    tv.commands.length = 0;
    tv.press("up");
    expect(tv.commands.slice(0, 3).map(({ type }) => type)).toEqual(["blank", "volume", "tune"]);
    tv.press("ok 1 1 1 1");
    expect([...heldBack(tv), tv.words().includes("Wrong PIN")]).toEqual([true, true, true]);
    tv.press("up ok ok down ok up up ok");
    expect(heldBack(tv)).toEqual([false, false]);
  });

  it.each(["up down", "power power"])("locks again after %s", (keys) => {
    const tv = withLockedChannel();
    tv.press("2 ok 1 0 9 2", keys);
    expect(heldBack(tv)).toEqual([true, true]);
  });

  it("takes no PIN for a minute after five wrong ones", () => {
    const tv = withLockedChannel();
    tv.press("2 ok", ...Array(5).fill("0 0 0 0"), "1 0 9 2");
    expect(heldBack(tv)).toEqual([true, true]);
    tv.wait(60);
    tv.press("1 0 9 2");
    expect(heldBack(tv)).toEqual([false, false]);
  });

  it("needs the PIN to unlock a channel or to remove the PIN", () => {
    const tv = withLockedChannel();
    tv.press("2 menu");
    tv.choose("Settings", "Edit channels", "TV 2", "Locked");
    tv.press("back back");
    tv.choose("Parental lock");
    expect([tv.words().includes("Enter the PIN"), tv.last("blank").on]).toEqual([true, true]);
    tv.press("1 0 9 2");
    tv.choose("Remove the PIN");
    expect(heldBack(tv)).toEqual([false, false]);
  });

  it("asks again if a new PIN is not repeated, and locks a rated programme from its first second to its last", () => {
    const tv = switchOn();
    tv.press("menu");
    tv.choose("Settings", "Parental lock");
    tv.press("1 1 1 1 2 2 2 2");
    expect(tv.words()).toContain("They differ. Try again.");
    tv.press("3 3 3 3 3 3 3 3");
    tv.choose("Lock by age rating", "16 and over");
    const states = [110 * 60 - 0.1, 0.2, 30 * 60 - 0.2, 0.2].map((seconds) => {
      tv.wait(seconds);
      return tv.last("blank").on;
    });
    expect(states).toEqual([false, true, true, false]);
  });
});
