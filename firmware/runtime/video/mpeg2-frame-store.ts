import { CODING_TYPES, Structure } from "./mpeg2-headers.ts";
import type { Mpeg2Kernel } from "./mpeg2-kernel.ts";
import type { CodedFrame, CodedPicture } from "./mpeg2-parser.ts";
import { sameCodedSize, type Sequence } from "./mpeg2-sequence.ts";
import type { Picture, Plane } from "./picture.ts";

export type DecodedSamples = Pick<Picture, "planes" | "damaged">;

/** Frames 0 and 1 take turns to hold the anchors. */
const B_FRAME = 2;

/** Drives the kernel through one frame at a time, and knows which of its three frames holds what. */
export class FrameStore {
  /** How many anchors can be predicted from: 0, 1 (the latest) or 2. */
  references = 0;
  private latest = 0;
  private sequence: Sequence | undefined;
  private readonly memory: Uint8Array;

  constructor(private readonly kernel: Mpeg2Kernel) {
    this.memory = new Uint8Array(kernel.memory.buffer);
  }

  /** A new size spoils every frame. */
  useSequence(sequence: Sequence): void {
    if (sameCodedSize(sequence, this.sequence)) return;
    this.sequence = sequence;
    this.references = 0;
    this.kernel.setFrameSize(sequence.columns, sequence.rows);
  }

  /** An anchor's samples last until the second anchor after it, and a B-picture's until the next B-picture. */
  decode(frame: CodedFrame, anchorLost = false): DecodedSamples {
    const { first, secondField, sequence } = frame;
    const isB = first.header.codingType === "B";
    const target = isB ? B_FRAME : 1 - this.latest;
    const forward = isB && this.references === 2 && !anchorLost ? 1 - this.latest : this.latest;
    const guessed = anchorLost || (this.references === 0 && first.header.codingType === "P");
    if (this.references === 0) this.kernel.fillFrameWithGrey(forward);

    let concealed = 0;
    for (const picture of secondField ? [first, secondField] : [first]) {
      const type = CODING_TYPES.indexOf(picture.header.codingType) + 1;
      this.kernel.setPicture(type, picture.coding.structure, picture === secondField, target, forward, this.latest);
      concealed += this.decodePicture(picture, sequence);
    }
    const unpaired = !secondField && first.coding.structure !== Structure.frame;
    if (unpaired) this.kernel.repeatField(target, first.coding.structure === Structure.topField ? 0 : 1);

    if (!isB) {
      this.latest = target;
      this.references = Math.min(this.references + 1, 2);
    }
    return { planes: this.planes(target, sequence), damaged: concealed > 0 || unpaired || guessed };
  }

  /** Returns the number of macroblocks concealed. */
  private decodePicture({ coding, matrices, slices }: CodedPicture, sequence: Sequence): number {
    const { kernel, memory } = this;
    memory.set(matrices.intra, kernel.MATRICES.value);
    memory.set(matrices.nonIntra, kernel.MATRICES.value + matrices.intra.length);
    kernel.setSyntax(sequence.mpeg1, coding.topFieldFirst, coding.framePredFrameDct, coding.concealmentMotionVectors);
    coding.vectorRanges.forEach((range, direction) => {
      kernel.setVectorRange(direction, range.horizontalFCode, range.verticalFCode, range.fullPel);
    });
    kernel.setQuantiser(coding.alternateScan, coding.qScaleType);
    kernel.setBlockCoding(coding.intraVlcFormat, coding.intraDcPrecision);
    kernel.beginSlices();
    for (const run of slices) {
      memory.set(run, kernel.SLICE_BUFFER.value);
      kernel.decodeSlices(kernel.SLICE_BUFFER.value, run.length);
    }
    return kernel.concealMissing(this.references > 0);
  }

  private planes(frame: number, { columns, rows }: Sequence): Picture["planes"] {
    let end = this.kernel.frameAddress(frame);
    const nextPlane = (macroblockSize: number): Plane => {
      const start = end;
      end += columns * rows * macroblockSize ** 2;
      return { data: this.memory.subarray(start, end), stride: columns * macroblockSize };
    };
    return [nextPlane(16), nextPlane(8), nextPlane(8)];
  }
}
