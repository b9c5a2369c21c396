import type { ChannelInfo, ChannelRef } from "../api.ts";

export interface Channel extends ChannelInfo {
  /** What a viewer types. */
  readonly number: string;
}

/** The keys that reach a number: a remote has no dot, and leading zeros may be left out. */
const keysOf = (number: string): string => number.replace(".", "").replace(/^0+/, "");

function compare(first: Channel, second: Channel): number {
  const [major = 0, minor = 0] = first.number.split(".").map(Number);
  const [otherMajor = 0, otherMinor = 0] = second.number.split(".").map(Number);
  return major - otherMajor || minor - otherMinor;
}

/** The channels in the order of their numbers. One that has none, or one that is taken, gets the lowest that is free. */
export class LineUp {
  readonly channels: readonly Channel[];

  constructor(channels: readonly ChannelInfo[]) {
    const reserved = new Set(channels.map(({ number = "" }) => keysOf(number)));
    const given = new Set<string>();
    let spare = 0;
    const nextSpare = (): string => {
      do spare++;
      while (reserved.has(String(spare)));
      return String(spare);
    };
    this.channels = channels
      .map((channel) => {
        const number = channel.number === undefined || given.has(channel.number) ? nextSpare() : channel.number;
        given.add(number);
        return { ...channel, number };
      })
      .sort(compare);
  }

  find(wanted: ChannelRef | undefined): Channel | undefined {
    return this.channels.find(
      ({ multiplex, serviceId }) => multiplex === wanted?.multiplex && serviceId === wanted.serviceId,
    );
  }

  /** The next channel up (1) or down (−1), going round at the ends. */
  step(from: ChannelRef | undefined, direction: 1 | -1): Channel | undefined {
    const current = this.find(from);
    return current
      ? this.channels.at((this.channels.indexOf(current) + direction) % this.channels.length)
      : this.channels[0];
  }

  /** 13.1 is typed as 131. A major number or a Japanese remote key alone leads to its first channel. */
  byNumber(digits: string): Channel | undefined {
    const typed = keysOf(digits);
    return (
      this.channels.find(({ number }) => number === digits) ??
      this.channels.find(({ number }) => number.startsWith(`${typed}.`)) ??
      this.channels.find(({ number }) => keysOf(number) === typed) ??
      this.channels.find(({ number }) => number === `${typed.padStart(2, "0")}1`)
    );
  }

  /** Whether more digits could still lead to another channel. */
  canContinue(digits: string): boolean {
    const typed = keysOf(digits);
    return this.channels.some(({ number }) => keysOf(number).length > typed.length && keysOf(number).startsWith(typed));
  }
}
