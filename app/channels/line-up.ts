import type { ChannelInfo, ChannelRef } from "../api.ts";

export interface Channel extends ChannelInfo {
  /** What a viewer types. */
  readonly number: string;
}

/** The channels in the order of the up and down keys, numbered from 1. */
export class LineUp {
  readonly channels: readonly Channel[];

  constructor(channels: readonly ChannelInfo[]) {
    this.channels = channels.map((channel, index) => ({ ...channel, number: String(index + 1) }));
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

  byNumber(digits: string): Channel | undefined {
    return this.channels.find(({ number }) => Number(number) === Number(digits));
  }

  /** Whether more digits could still lead to another channel. */
  canContinue(digits: string): boolean {
    const typed = digits.replace(/^0+/, "");
    return this.channels.some(({ number }) => number.length > typed.length && number.startsWith(typed));
  }
}
