// Where the pictures of an MPEG-2 stream start, and what they are: ISO/IEC 13818-2 clauses 6.2.2 and 6.2.3.
import { BitReader } from "../../../signalling/bit-reader.ts";
import {
  Extension,
  parsePictureCodingExtension,
  parsePictureHeader,
  parseSequenceDisplayExtension,
  parseSequenceExtension,
  parseSequenceHeader,
  Structure,
  type PictureCoding,
} from "../../video/mpeg2-headers.ts";
import { describeSequence, timesShown, type SequenceHeaders } from "../../video/mpeg2-sequence.ts";
import { isSlice, StartCode } from "../../video/mpeg2-units.ts";
import { ifOversize, type Headers, type PictureHeader, type UnitRole } from "./headers.ts";

const CHROMA_422 = 2;
const MOST_BODIES = 32;

/** Describes only the pictures of 4:2:2 sequences, which the kernel does not decode. */
export class Mpeg2StudioHeaders implements Headers {
  /** Its entry points are those that follow a sequence header. */
  readonly parameterSets = [];
  private sequence: SequenceHeaders | undefined;
  private startsSequence = false;
  private picture: { header: ReturnType<typeof parsePictureHeader>; coding?: PictureCoding } | undefined;
  private userData: Uint8Array[] = [];

  read(unit: Uint8Array): UnitRole {
    const body = new BitReader(unit);
    const code = body.bits(8);
    if (isSlice(code)) return this.picture ? { header: this.takePicture() } : "body";
    switch (code) {
      case StartCode.sequenceHeader: {
        const header = parseSequenceHeader(body);
        this.sequence = header && { header };
        this.startsSequence = true;
        break;
      }
      case StartCode.picture:
        this.picture = { header: parsePictureHeader(body) };
        break;
      case StartCode.extension:
        this.readExtension(body);
        break;
      case StartCode.userData:
        if (this.userData.length < MOST_BODIES) this.userData.push(unit.subarray(1));
        break;
      case StartCode.sequenceEnd:
        return "useless";
    }
    return "prefix";
  }

  private readExtension(body: BitReader): void {
    const { sequence, picture } = this;
    const kind = body.bits(4);
    if (sequence && kind === Extension.sequence) sequence.extension = parseSequenceExtension(body);
    if (sequence && kind === Extension.sequenceDisplay) sequence.display = parseSequenceDisplayExtension(body);
    if (picture && kind === Extension.pictureCoding) picture.coding = parsePictureCodingExtension(body);
  }

  private takePicture(): PictureHeader | undefined {
    const { picture: { header, coding } = {}, startsSequence, userData } = this;
    [this.picture, this.startsSequence, this.userData] = [undefined, false, []];
    const sequence = this.sequence?.extension?.chromaFormat === CHROMA_422 && describeSequence(this.sequence);
    if (!sequence || !header || !coding) return undefined;
    const { width, height, frameRate, sampleAspect, colour, progressiveSequence: progressive } = sequence.info;
    const isFrame = coding.structure === Structure.frame;
    const topFirst = isFrame ? coding.topFieldFirst : coding.structure === Structure.topField;
    const shape = { width, height, frameRate, sampleAspect, colour, progressive };
    return {
      format: {
        codec: "mpeg2",
        ...shape,
        unstatedReordering: 0,
        separateFields: false,
        oversize: ifOversize({ width, height }),
      },
      fields: timesShown(sequence, coding) * (isFrame && !progressive ? 1 : 2),
      firstField: progressive ? undefined : topFirst ? "top" : "bottom",
      interlaced: !coding.progressiveFrame,
      entry: startsSequence && header.codingType === "I",
      disposable: header.codingType === "B",
      pair: isFrame ? undefined : header.temporalReference,
      userData,
    };
  }
}
