/** coupling_channel_element(), ISO/IEC 13818-7 clause 12.3: a channel that is added to others, each with its gains. */
import { readBits, readFlag } from "../../common/bit-reader";
import { allocate } from "../../common/memory";
import { Channel, ZERO_BOOK } from "./channel";
import { Overlapper } from "./filterbank";
import { readDifference } from "./huffman";
import { addLines } from "./lines";
import { MAX_BANDS, SHORT_BYTES, SPECTRUM_BYTES } from "./windowing";

/** Eight elements, each of which may be a pair. */
const MAX_TARGETS: i32 = 16;

export const enum CouplingPoint {
  BeforeTns,
  AfterTns,
  /** "Independently switched": the channel has windows of its own, and is added as sound. */
  AfterFilterbank,
}

export const enum Role {
  Single,
  Left,
  Right,
  Lfe,
}

/** Names a channel as a coupling element does, by its role and the instance tag of its element. */
@inline
export function channelName(role: Role, tag: i32): i32 {
  return (role << 4) | tag;
}

export class Coupling {
  readonly channel: Channel = new Channel();
  readonly overlapper: Overlapper = new Overlapper();
  /** The channel's sound, if it is added after the filterbank. */
  readonly samples: usize = allocate(SPECTRUM_BYTES);
  point: CouplingPoint = CouplingPoint.BeforeTns;

  private targetCount: i32 = 0;
  private readonly targetNames: StaticArray<i32> = new StaticArray<i32>(MAX_TARGETS);
  private readonly targetLists: StaticArray<i32> = new StaticArray<i32>(MAX_TARGETS);
  /** Lists of `MAX_BANDS` gains. */
  private readonly gains: StaticArray<f32> = new StaticArray<f32>(MAX_TARGETS * MAX_BANDS);

  /** Reads what follows the instance tag. Returns false for a syntax error. */
  read(rateIndex: i32): bool {
    const independent = readFlag();
    const listCount = this.readTargets();
    const domain = readBits(1);
    this.point = independent ? CouplingPoint.AfterFilterbank : domain;
    const signed = readFlag();
    const step = Math.pow(2, <f64>(1 << readBits(2)) / 8);
    if (!this.channel.read(rateIndex, null)) return false;

    this.gains.fill(1, 0, MAX_BANDS);
    for (let list = 1; list < listCount; list++) {
      const first = list * MAX_BANDS;
      if (independent || readFlag()) this.gains.fill(<f32>Math.pow(step, -readDifference()), first, first + MAX_BANDS);
      else this.readBandGains(first, step, signed);
    }
    return true;
  }

  /** Returns how many gain lists the targets use. */
  private readTargets(): i32 {
    this.targetCount = 0;
    let list = 0;
    for (let elements = readBits(3) + 1; elements > 0; elements--, list++) {
      const isPair = readFlag();
      const tag = readBits(4);
      if (!isPair) {
        this.addTarget(Role.Single, tag, list);
        continue;
      }
      // With neither flag set, both channels share a list.
      const left = readFlag();
      const right = readFlag();
      if (left || !right) this.addTarget(Role.Left, tag, list);
      if (left && right) list++;
      if (right || !left) this.addTarget(Role.Right, tag, list);
    }
    return list;
  }

  private addTarget(role: Role, tag: i32, list: i32): void {
    this.targetNames[this.targetCount] = channelName(role, tag);
    this.targetLists[this.targetCount++] = list;
  }

  private readBandGains(first: i32, step: f64, signed: bool): void {
    const windowing = this.channel.windowing;
    let element = 0;
    for (let band = 0; band < windowing.groupCount * windowing.codedBands; band++) {
      if (this.channel.books[band] === ZERO_BOOK) continue;
      element += readDifference();
      const gain = <f32>Math.pow(step, -(signed ? element >> 1 : element));
      this.gains[first + band] = signed && element & 1 ? -gain : gain;
    }
  }

  /** The gain with which `samples` go into the named channel. */
  sampleGain(name: i32): f32 {
    let gain: f32 = 0;
    for (let target = 0; target < this.targetCount; target++) {
      if (this.targetNames[target] === name) gain += this.gains[this.targetLists[target] * MAX_BANDS];
    }
    return gain;
  }

  /** Adds to the spectrum of the named channel, if it is a target. */
  addToSpectrum(name: i32, spectrum: usize): void {
    for (let target = 0; target < this.targetCount; target++) {
      if (this.targetNames[target] === name) this.addBands(this.targetLists[target] * MAX_BANDS, spectrum);
    }
  }

  private addBands(firstGain: i32, spectrum: usize): void {
    const channel = this.channel;
    const windowing = channel.windowing;
    for (let group = 0, index = 0; group < windowing.groupCount; group++) {
      for (let band = 0; band < windowing.codedBands; band++, index++) {
        if (channel.books[index] === ZERO_BOOK) continue;
        const offset = windowing.bandOffset(band);
        const bytes = windowing.bandOffset(band + 1) - offset;
        const end = windowing.groupOffset(group + 1);
        for (let window = windowing.groupOffset(group); window < end; window += SHORT_BYTES) {
          addLines(
            spectrum + window + offset,
            channel.spectrum + window + offset,
            bytes,
            this.gains[firstGain + index],
          );
        }
      }
    }
  }
}
