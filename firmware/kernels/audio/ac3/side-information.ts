// The exponents and bit allocation parameters of an audio block, A/52 sections 5.4.3.21 to 5.4.3.57.
// Each reader returns false on a value out of range, or on reuse of something that the frame has not sent.
import { readBits, readFlag, skipBits } from "../../common/bit-reader";
import { allocateBits, model } from "./bit-allocation";
import { BANDS, BINS, Channel, channels, couplingChannel, MOST_CHANNELS } from "./channel";
import { coupling } from "./coupling";
import { readExponents } from "./exponents";
import { layout } from "./layout";

const REUSE = 0;
const LFE_BINS = 7;
const WIDEST_BANDWIDTH_CODE = 60;
const GAIN_RANGE_BITS = 2;

enum DeltaMode {
  Reuse,
  New,
  None,
  Reserved,
}

/** Whether this frame has sent exponents, and leak values, for the coupling channel. */
let hasCouplingExponents = false;
let hasCouplingLeaks = false;
/** Every SNR offset is zero, which stands for a block with no mantissas (section 7.2.2.1.1). */
let noMantissas = false;

/** A frame stands alone: nothing may be reused from the one before. */
export function forgetSideInformation(): void {
  hasCouplingExponents = false;
  hasCouplingLeaks = false;
  for (let index = -1; index < MOST_CHANNELS; index++) {
    layout.listed(index).clearDeltas();
    layout.listed(index).hasCoordinates = false;
  }
}

export function markAllStale(): void {
  for (let index = -1; index < MOST_CHANNELS; index++) layout.listed(index).stale = true;
}

export function readAllExponents(firstBlock: bool): bool {
  for (let index = layout.firstListed; index < layout.allChannels; index++) {
    const strategy = readBits(index < layout.fullChannels ? 2 : 1);
    if (strategy === REUSE && (index < 0 ? !hasCouplingExponents : firstBlock)) return false;
    layout.listed(index).exponentStrategy = strategy;
  }
  if (!readBandwidths()) return false;

  if (coupling.inUse && couplingChannel.exponentStrategy !== REUSE) {
    if (!readExponents(couplingChannel, couplingChannel.start, 2 * readBits(4))) return false;
    couplingChannel.stale = true;
    hasCouplingExponents = true;
  }
  for (let index = 0; index < layout.allChannels; index++) {
    const channel = channels[index];
    if (channel.exponentStrategy === REUSE) continue;
    const firstExponent = readBits(4);
    store<u8>(channel.exponents, firstExponent);
    if (!readExponents(channel, 1, firstExponent)) return false;
    if (index < layout.fullChannels) skipBits(GAIN_RANGE_BITS);
    channel.stale = true;
  }
  return true;
}

function readBandwidths(): bool {
  for (let index = 0; index < layout.allChannels; index++) {
    const channel = channels[index];
    if (index === layout.fullChannels) {
      channel.coupled = false;
      channel.end = LFE_BINS;
    } else if (channel.coupled) {
      channel.end = couplingChannel.start;
    } else if (channel.exponentStrategy !== REUSE) {
      const chbwcod = readBits(6);
      if (chbwcod > WIDEST_BANDWIDTH_CODE) return false;
      channel.end = 73 + 3 * chbwcod;
    }
  }
  return true;
}

export function readAllocationParameters(firstBlock: bool): bool {
  if (readFlag()) {
    model.readParameters();
    markAllStale();
  } else if (firstBlock) return false;

  if (readFlag()) readSnrOffsets();
  else if (firstBlock) return false;

  if (coupling.inUse) {
    if (readFlag()) {
      model.readCouplingLeaks();
      couplingChannel.stale = true;
      hasCouplingLeaks = true;
    }
    if (!hasCouplingLeaks) return false;
  }
  return !readFlag() || readAllDeltas();
}

function readSnrOffsets(): void {
  model.coarseSnrOffset = readBits(6);
  noMantissas = model.coarseSnrOffset === 0;
  for (let index = layout.firstListed; index < layout.allChannels; index++) {
    const channel = layout.listed(index);
    channel.fineSnrOffset = readBits(4);
    channel.fastGainCode = readBits(3);
    if (channel.fineSnrOffset !== 0) noMantissas = false;
  }
  markAllStale();
}

function readAllDeltas(): bool {
  for (let index = layout.firstListed; index < layout.fullChannels; index++)
    layout.listed(index).deltaMode = readBits(2);
  for (let index = layout.firstListed; index < layout.fullChannels; index++) {
    const channel = layout.listed(index);
    if (channel.deltaMode === DeltaMode.Reserved) return false;
    if (channel.deltaMode === DeltaMode.Reuse) continue;
    channel.clearDeltas();
    channel.stale = true;
    if (channel.deltaMode === DeltaMode.New && !readDeltas(channel)) return false;
  }
  return true;
}

/** Section 7.2.2.6. Bands count from 0 in the coupling channel too. */
function readDeltas(channel: Channel): bool {
  let band = 0;
  for (let segments = readBits(3) + 1; segments > 0; segments--) {
    band += readBits(5);
    const end = band + readBits(4);
    const code = readBits(3);
    if (end > BANDS) return false;
    // Steps of 6 dB from -24 to +24, with no code for 0.
    for (; band < end; band++) store<i16>(channel.maskDeltas + 2 * band, 128 * (code < 4 ? code - 4 : code - 3));
  }
  return true;
}

/** Brings the allocation of every channel up to date. */
export function refreshAllocation(): void {
  for (let index = layout.firstListed; index < layout.allChannels; index++) {
    const channel = layout.listed(index);
    if (!channel.stale) continue;
    if (noMantissas) memory.fill(channel.baps, 0, BINS);
    else allocateBits(channel);
    channel.stale = false;
  }
}
