import type { DecodedSound } from "../../../../hal/ports/decoder.ts";
import { SPEAKERS, type AudioBlock, type AudioCounters } from "../../audio/decoder.ts";
import { inShortBlocks } from "../../audio/short-blocks.ts";
import type { Assembler } from "../coded-unit.ts";
import type { CodedSound } from "./coded-audio.ts";

/** Makes `AudioBlock`s of what the port gives. A frame that it does not give is replaced by silence. */
export class SoundAssembler implements Assembler<CodedSound, DecodedSound, AudioBlock> {
  readonly outputs: AudioBlock[] = [];
  private expected: CodedSound[] = [];
  /** The last that the present decoder gave. */
  private model: DecodedSound | undefined;
  private lostFrames = 0;

  /** The frames themselves were counted as they were found. */
  get counters(): AudioCounters {
    return { frames: 0, damagedFrames: this.lostFrames, skippedBytes: 0 };
  }

  expect(unit: CodedSound): void {
    if (!unit.bytes && this.model && this.expected.length === 0) this.conceal(unit, this.model);
    else this.expected.push(unit);
  }

  add(unit: CodedSound, frame: DecodedSound): void {
    this.model = frame;
    const settled = this.expected.splice(0, this.expected.indexOf(unit) + 1);
    for (const missed of settled.slice(0, -1)) this.conceal(missed, frame);
    frame.planes.forEach((plane, index) => {
      const gain = unit.gains[index] ?? unit.gains[0] ?? 1;
      if (gain !== 1) for (let at = 0; at < plane.length; at++) plane[at] = (plane[at] ?? 0) * gain;
    });
    this.give(unit, frame, false);
    for (const next of this.expected.splice(0)) this.expect(next);
  }

  flush(): void {
    for (const unit of this.expected.splice(0)) {
      if (this.model) this.conceal(unit, this.model);
      else if (unit.hasCore) this.outputs.push(...inShortBlocks(unit.block));
    }
    this.model = undefined;
  }

  private conceal(unit: CodedSound, model: DecodedSound): void {
    if (!unit.block.damaged) this.lostFrames++;
    const length = Math.round(unit.duration * model.sampleRate);
    const silence = new Float32Array(model.planes.length * length);
    const planes = model.planes.map((_, index) => silence.subarray(index * length, (index + 1) * length));
    this.give(unit, { ...model, planes }, true);
  }

  private give({ block }: CodedSound, { sampleRate, planes }: DecodedSound, damaged: boolean): void {
    // Parametric stereo makes two channels of one.
    const asCoded = planes.length === block.speakers.length;
    const speakers = asCoded ? block.speakers : SPEAKERS.slice(0, planes.length);
    const dualMono = asCoded && block.dualMono;
    this.outputs.push(...inShortBlocks({ ...block, sampleRate, speakers, planes, dualMono, damaged }));
  }
}
