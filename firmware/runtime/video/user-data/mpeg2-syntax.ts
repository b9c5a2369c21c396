// The order and duration of MPEG-2 pictures: ISO/IEC 13818-2 clauses 6.2.2, 6.2.3 and 6.3.10.
import { BitReader } from "../../../signalling/bit-reader.ts";
import { isSlice, StartCode } from "../mpeg2-units.ts";
import type { Placing, Syntax, SyntaxListener } from "./syntax.ts";

/** By frame_rate_code. */
const FRAME_RATES = [undefined, 24000 / 1001, 24, 25, 30000 / 1001, 30, 50, 60000 / 1001, 60];
/** By picture_structure. */
const FIELDS = [undefined, "top", "bottom"] as const;
const SEQUENCE_EXTENSION = 1;
const PICTURE_CODING_EXTENSION = 8;
const B_PICTURE = 3;

export class Mpeg2Syntax implements Syntax {
  private frameRate: number | undefined;
  private progressive = false;
  private anchors = 0;
  private open: { readonly order: number; frames: number; field: Placing["field"] } | undefined;

  constructor(private readonly listener: SyntaxListener) {}

  wanted(code: number): number {
    return isSlice(code) || code === StartCode.sequenceEnd ? 1 : Infinity;
  }

  read(head: Uint8Array): void {
    const body = new BitReader(head);
    const code = body.bits(8);
    if (isSlice(code)) this.closePicture();
    else if (code === StartCode.picture) this.openPicture(body.skip(10).bits(3));
    else if (code === StartCode.userData) this.listener.userData(head.slice(1));
    else if (code === StartCode.sequenceHeader) this.frameRate = FRAME_RATES[body.skip(28).bits(4)];
    else if (code === StartCode.extension) this.readExtension(body);
    else if (code === StartCode.sequenceEnd) this.listener.endOfSequence();
  }

  /** A B-picture is shown before the I- or P-picture that came last. */
  private openPicture(codingType: number): void {
    this.closePicture();
    this.listener.accessUnit();
    this.open = { order: codingType === B_PICTURE ? this.anchors - 0.5 : ++this.anchors, frames: 1, field: undefined };
  }

  private readExtension(body: BitReader): void {
    const identifier = body.bits(4);
    if (identifier === SEQUENCE_EXTENSION) {
      this.progressive = body.skip(8).flag();
      if (this.frameRate) this.frameRate *= (body.skip(28).bits(2) + 1) / (body.bits(5) + 1);
    } else if (identifier === PICTURE_CODING_EXTENSION && this.open) {
      this.open.field = FIELDS[body.skip(18).bits(2)];
      const topFieldFirst = body.flag();
      const repeatFirstField = body.skip(5).flag();
      if (repeatFirstField) this.open.frames = this.progressive ? (topFieldFirst ? 3 : 2) : 1.5;
    }
  }

  private closePicture(): void {
    if (!this.open) return;
    const { order, frames, field } = this.open;
    this.open = undefined;
    const duration = this.frameRate && frames / this.frameRate;
    this.listener.picture({ order, restarts: false, reordering: 1, duration, field });
  }
}
