// audblk, A/52 section 5.3.3: from the bits of a frame to the transform coefficients of its six blocks.
import { bitsOverran, readBits, readFlag, readSignedBits, skipBits, startBits } from "../../common/bit-reader";
import { crc16 } from "../crc16";
import { model } from "./bit-allocation";
import { BINS, channels, couplingChannel, MOST_CHANNELS } from "./channel";
import { coupling } from "./coupling";
import { layout } from "./layout";
import { dropGroups, readMantissas } from "./mantissas";
import {
  forgetSideInformation,
  markAllStale,
  readAllExponents,
  readAllocationParameters,
  refreshAllocation,
} from "./side-information";
import { rematrix, scaleMantissas } from "./spectrum";

const SYNC_WORD_BITS = 16;
const DUAL_MONO_ACMOD = 0;
const STEREO_ACMOD = 2;
/** nfchans by acmod, table 5.8. */
const FULL_CHANNELS = memory.data<u8>([2, 1, 2, 3, 3, 4, 4, 5]);
/** The first bin of each rematrixing band, and the end of the last (section 7.5.2). */
const REMATRIX_EDGES = memory.data<u8>([13, 25, 37, 61, 253]);
const REMATRIX_BANDS = 4;

/** The level of one programme. Only the 1+1 mode has a second. */
class Programme {
  gain: f32 = 1;
  followsDynrng: bool = false;
  dynrngGain: f32 = 1;

  /** Section 7.7.1.2: a signed power of two, and five bits of fraction. */
  readDynrng(): void {
    if (!readFlag()) return;
    const sixteenths = 1 << (4 + readSignedBits(3));
    const thirtySeconds = 32 + readBits(5);
    this.dynrngGain = (f32(sixteenths) / 16) * (f32(thirtySeconds) / 32);
  }
}

const mainProgramme = new Programme();
const secondProgramme = new Programme();
/** A bit for each band that is sent as sum and difference. */
let rematrixedBands = 0;

/** Sets the fixed gain of programme 0 or 1 for the next frame, and whether dynrng applies on top of it. */
export function setLevel(index: i32, gain: f32, followsDynrng: bool): void {
  const programme = index === 0 ? mainProgramme : secondProgramme;
  programme.gain = gain;
  programme.followsDynrng = followsDynrng;
}

/** The gain that dynrng asks for in the block that was last read, whether or not it was applied. */
export function dynrngGain(): f32 {
  return mainProgramme.dynrngGain;
}

/** Takes up the frame in the bit reader's input. Returns whether its CRC holds, which it does for E-AC-3 too. */
export function openFrame(byteCount: i32): bool {
  startBits(byteCount);
  // crc1 leaves the register at zero five eighths of the way in, so one pass checks both parts.
  return crc16(0, SYNC_WORD_BITS, 8 * byteCount) === 0;
}

/** Prepares to read the blocks, which start `headerBits` into the frame. */
export function startBlocks(headerBits: i32, fscod: i32, acmod: i32, lfeon: bool): void {
  skipBits(headerBits);
  model.fscod = fscod;
  layout.fullChannels = load<u8>(FULL_CHANNELS + acmod);
  layout.allChannels = layout.fullChannels + i32(lfeon);
  layout.stereo = acmod === STEREO_ACMOD;
  layout.dualMono = acmod === DUAL_MONO_ACMOD;
  mainProgramme.dynrngGain = 1;
  secondProgramme.dynrngGain = 1;
  rematrixedBands = 0;
  for (let index = 0; index < MOST_CHANNELS; index++) channels[index].switchedBlocks = 0;
  forgetSideInformation();
}

/** Reads the next block. Returns false if it is damaged, and no more of the frame may then be read. */
export function readBlock(block: i32): bool {
  const fullChannels = layout.fullChannels;
  const firstBlock = block === 0;
  for (let index = 0; index < fullChannels; index++) channels[index].switchedBlocks |= readBits(1) << block;
  for (let index = 0; index < layout.allChannels; index++)
    channels[index].dithered = index < fullChannels && readFlag();
  mainProgramme.readDynrng();
  if (layout.dualMono) secondProgramme.readDynrng();

  if (readFlag()) {
    if (!coupling.readStrategy(fullChannels, layout.stereo)) return false;
    markAllStale();
  } else if (firstBlock) return false;
  if (coupling.inUse && !coupling.readCoordinates(fullChannels)) return false;
  if (layout.stereo && readFlag()) readRematrixFlags();
  if (!readAllExponents(firstBlock) || !readAllocationParameters(firstBlock)) return false;
  if (readFlag()) skipBits(8 * readBits(9));

  refreshAllocation();
  readAllMantissas();
  for (let index = 0; index < layout.allChannels; index++) buildSpectrum(index, block);
  if (rematrixedBands !== 0) undoRematrixing(block);
  return !bitsOverran();
}

@inline
function rematrixEdge(band: i32): i32 {
  return load<u8>(REMATRIX_EDGES + band);
}

/** There is a flag for each band that starts below the coupled bins. */
function readRematrixFlags(): void {
  const limit = coupling.inUse ? couplingChannel.start : BINS;
  rematrixedBands = 0;
  for (let band = 0; band < REMATRIX_BANDS && rematrixEdge(band) < limit; band++)
    rematrixedBands |= readBits(1) << band;
}

/** The coupling channel's mantissas follow those of the first channel that uses them. */
function readAllMantissas(): void {
  dropGroups();
  let couplingRead = false;
  for (let index = 0; index < layout.allChannels; index++) {
    readMantissas(channels[index]);
    if (channels[index].coupled && !couplingRead) {
      readMantissas(couplingChannel);
      couplingRead = true;
    }
  }
}

function buildSpectrum(index: i32, block: i32): void {
  const channel = channels[index];
  const programme = layout.dualMono && index === 1 ? secondProgramme : mainProgramme;
  const gain = programme.followsDynrng ? programme.gain * programme.dynrngGain : programme.gain;
  const spectrum = channel.spectrum(block);
  scaleMantissas(channel.mantissas, channel.exponents, channel.baps, spectrum, 0, channel.end, gain, channel.dithered);
  if (channel.coupled) coupling.decouple(index, spectrum, gain);
  const end = channel.coupled ? couplingChannel.end : channel.end;
  memory.fill(spectrum + 4 * end, 0, 4 * (BINS - end));
}

function undoRematrixing(block: i32): void {
  const limit = min(channels[0].end, channels[1].end);
  for (let band = 0; band < REMATRIX_BANDS; band++) {
    if (((rematrixedBands >> band) & 1) === 0) continue;
    rematrix(
      channels[0].spectrum(block),
      channels[1].spectrum(block),
      rematrixEdge(band),
      min(rematrixEdge(band + 1), limit),
    );
  }
}
