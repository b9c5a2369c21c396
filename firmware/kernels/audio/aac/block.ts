/**
 * The channels of one raw_data_block().
 *
 * The host walks the block and calls a `read…` function for each audio element. Channels fill slots in the order of
 * the stream. Nothing that lasts changes before `render`, so a block that turns out to be damaged leaves no trace.
 * Overlap is kept for each loudspeaker, not for each slot, and so survives a change of order or of layout.
 */
import { allocate } from "../../common/memory";
import { LONG_BANDS } from "./band-tables";
import { Channel } from "./channel";
import { readChannelPair } from "./channel-pair";
import { channelName, Coupling, CouplingPoint, Role } from "./coupling";
import { Overlapper, transform } from "./filterbank";
import { addLines, peakOf } from "./lines";
import { SPECTRUM_BYTES, Windowing } from "./windowing";

const MAX_CHANNELS: i32 = 6;
const SPEAKER_COUNT: i32 = 11;
const TAG_COUNT: i32 = 16;
/** A LATM frame can hold this many blocks. */
const MAX_BLOCKS: i32 = 64;
/** 30 dB above full scale. Only damage that slipped past the syntax is as loud as this. */
const IMPLAUSIBLE_PEAK: f32 = 32;

const channels = new StaticArray<Channel>(MAX_CHANNELS);
const names = new StaticArray<i32>(MAX_CHANNELS);
/** The windowing that a pair shares, under the slot of its left channel. */
const commonWindowings = new StaticArray<Windowing>(MAX_CHANNELS);
for (let slot = 0; slot < MAX_CHANNELS; slot++) {
  channels[slot] = new Channel();
  commonWindowings[slot] = new Windowing();
}
const couplings = new StaticArray<Coupling>(TAG_COUNT);
for (let tag = 0; tag < TAG_COUNT; tag++) couplings[tag] = new Coupling();
const speakers = new StaticArray<Overlapper>(SPEAKER_COUNT);
for (let speaker = 0; speaker < SPEAKER_COUNT; speaker++) speakers[speaker] = new Overlapper();
const planes = allocate(SPECTRUM_BYTES * MAX_BLOCKS * MAX_CHANNELS);

let rateIndex: i32 = 0;
let channelCount: i32 = 0;
/** A bit for the instance tag of each coupling element in the block. */
let couplingTags: i32 = 0;
let blockNumber: u32 = 0;

/** Where the f32 samples of an output plane go, 1024 for each block of a frame. */
export function planeAddress(plane: i32): usize {
  return planes + SPECTRUM_BYTES * MAX_BLOCKS * plane;
}

export function startBlock(samplingFrequencyIndex: i32): void {
  rateIndex = min(samplingFrequencyIndex, LONG_BANDS.length - 1);
  channelCount = 0;
  couplingTags = 0;
}

// Each of these reads an element from after its instance tag, and returns false if it is damaged or finds no slot.

export function readSingle(tag: i32, isLfe: bool): bool {
  if (channelCount === MAX_CHANNELS) return false;
  names[channelCount] = channelName(isLfe ? Role.Lfe : Role.Single, tag);
  return channels[channelCount++].read(rateIndex, null);
}

export function readPair(tag: i32): bool {
  const slot = channelCount;
  if (slot + 2 > MAX_CHANNELS) return false;
  channelCount += 2;
  names[slot] = channelName(Role.Left, tag);
  names[slot + 1] = channelName(Role.Right, tag);
  return readChannelPair(channels[slot], channels[slot + 1], commonWindowings[slot], rateIndex);
}

export function readCoupling(tag: i32): bool {
  couplingTags |= 1 << tag;
  return couplings[tag].read(rateIndex);
}

/** Takes every channel as far as its folded block. Returns false if the result cannot be real sound. */
export function transformBlock(): bool {
  for (let tags = couplingTags; tags !== 0; tags &= tags - 1) {
    const coupling = couplings[ctz(tags)];
    const channel = coupling.channel;
    channel.tns.apply(channel.spectrum);
    if (coupling.point === CouplingPoint.AfterFilterbank && !transformIndependent(coupling)) return false;
  }
  for (let slot = 0; slot < channelCount; slot++) {
    const channel = channels[slot];
    coupleSpectra(slot, CouplingPoint.BeforeTns);
    channel.tns.apply(channel.spectrum);
    coupleSpectra(slot, CouplingPoint.AfterTns);
    if (!transformPlausibly(channel, 1)) return false;
  }
  return true;
}

function transformIndependent(coupling: Coupling): bool {
  let largestGain: f32 = 1;
  for (let slot = 0; slot < channelCount; slot++) largestGain = max(largestGain, coupling.sampleGain(names[slot]));
  return transformPlausibly(coupling.channel, largestGain);
}

function transformPlausibly(channel: Channel, gain: f32): bool {
  transform(channel.spectrum, channel.windowing);
  return gain * peakOf(channel.spectrum, SPECTRUM_BYTES) < IMPLAUSIBLE_PEAK;
}

function coupleSpectra(slot: i32, point: CouplingPoint): void {
  for (let tags = couplingTags; tags !== 0; tags &= tags - 1) {
    const coupling = couplings[ctz(tags)];
    if (coupling.point === point) coupling.addToSpectrum(names[slot], channels[slot].spectrum);
  }
}

/** Accepts the transformed block. `render` follows for each plane. */
export function acceptBlock(): void {
  blockNumber++;
  for (let tags = couplingTags; tags !== 0; tags &= tags - 1) {
    const coupling = couplings[ctz(tags)];
    if (coupling.point !== CouplingPoint.AfterFilterbank) continue;
    coupling.overlapper.add(blockNumber, coupling.channel.spectrum, coupling.channel.windowing, coupling.samples);
  }
}

/** Writes the sound of a slot as block `index` of a plane. */
export function render(slot: i32, speaker: i32, plane: i32, index: i32): void {
  const output = planeAddress(plane) + SPECTRUM_BYTES * index;
  speakers[speaker].add(blockNumber, channels[slot].spectrum, channels[slot].windowing, output);
  for (let tags = couplingTags; tags !== 0; tags &= tags - 1) {
    const coupling = couplings[ctz(tags)];
    if (coupling.point !== CouplingPoint.AfterFilterbank) continue;
    addLines(output, coupling.samples, SPECTRUM_BYTES, coupling.sampleGain(names[slot]));
  }
}

/** Gives up on a block. `renderSilence` follows for each plane. */
export function dropBlock(): void {
  blockNumber++;
}

export function renderSilence(speaker: i32, plane: i32, index: i32): void {
  speakers[speaker].fadeOut(blockNumber, planeAddress(plane) + SPECTRUM_BYTES * index);
}
