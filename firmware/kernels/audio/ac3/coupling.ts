// Channel coupling, A/52 sections 5.4.3.7 to 5.4.3.18 and 7.4.
import { readBits, readFlag } from "../../common/bit-reader";
import { Channel, channels, couplingChannel } from "./channel";
import { scaleMantissas } from "./spectrum";

const FIRST_BIN = 37;
const SUBBAND_BINS = 12;
const DENORMAL_EXPONENT = 15;

class Coupling {
  inUse: bool = false;
  private hasPhaseFlags: bool = false;
  private bandCount: i32 = 0;
  /** A bit for each sub-band, from the first in use, that belongs to the same band as the one before. */
  private joinedSubbands: i32 = 0;
  /** A bit for each band in which the right channel is inverted. */
  private invertedBands: i32 = 0;

  /** Returns false if the strategy is impossible. */
  readStrategy(fullChannels: i32, stereo: bool): bool {
    this.inUse = readFlag();
    let anyCoupled = false;
    for (let index = 0; index < fullChannels; index++) {
      channels[index].coupled = this.inUse && readFlag();
      if (channels[index].coupled) anyCoupled = true;
    }
    if (!this.inUse) return true;

    this.hasPhaseFlags = stereo && readFlag();
    if (!this.hasPhaseFlags) this.invertedBands = 0;
    const firstSubband = readBits(4);
    const subbandCount = readBits(4) + 3 - firstSubband;
    if (subbandCount <= 0 || !anyCoupled) return false;
    couplingChannel.start = FIRST_BIN + SUBBAND_BINS * firstSubband;
    couplingChannel.end = couplingChannel.start + SUBBAND_BINS * subbandCount;
    this.joinedSubbands = 0;
    for (let subband = 1; subband < subbandCount; subband++) this.joinedSubbands |= readBits(1) << subband;
    this.bandCount = subbandCount - popcnt(this.joinedSubbands);
    return true;
  }

  /** Returns false if a channel is to reuse coordinates that this frame has not given. */
  readCoordinates(fullChannels: i32): bool {
    let anyNew = false;
    for (let index = 0; index < fullChannels; index++) {
      const channel = channels[index];
      if (!channel.coupled) continue;
      if (readFlag()) {
        this.readCoordinatesOf(channel);
        anyNew = true;
      }
      if (!channel.hasCoordinates) return false;
    }
    if (this.hasPhaseFlags && anyNew) {
      this.invertedBands = 0;
      for (let band = 0; band < this.bandCount; band++) this.invertedBands |= readBits(1) << band;
    }
    return true;
  }

  private readCoordinatesOf(channel: Channel): void {
    const masterExponent = 3 * readBits(2);
    for (let band = 0; band < this.bandCount; band++) {
      const exponent = readBits(4);
      const mantissa = readBits(4);
      const thirtySeconds = exponent === DENORMAL_EXPONENT ? 2 * mantissa : 16 + mantissa;
      // The standard multiplies every coordinate by 8.
      const divisor = (32 / 8) << (exponent + masterExponent);
      store<f32>(channel.coordinates + 4 * band, f32(thirtySeconds) / f32(divisor));
    }
    channel.hasCoordinates = true;
  }

  /** Fills the coupled bins of a channel. Each channel draws dither of its own, as section 7.3.4 requires. */
  decouple(index: i32, spectrum: usize, gain: f32): void {
    const channel = channels[index];
    const source = couplingChannel;
    const inverted = index === 1 ? this.invertedBands : 0;
    let subband = 0;
    for (let band = 0; band < this.bandCount; band++) {
      const start = source.start + SUBBAND_BINS * subband;
      subband += 1 + ctz(~(this.joinedSubbands >> (subband + 1)));
      const end = source.start + SUBBAND_BINS * subband;
      const coordinate = load<f32>(channel.coordinates + 4 * band) * ((inverted >> band) & 1 ? -gain : gain);
      scaleMantissas(
        source.mantissas,
        source.exponents,
        source.baps,
        spectrum,
        start,
        end,
        coordinate,
        channel.dithered,
      );
    }
  }
}

export const coupling = new Coupling();
