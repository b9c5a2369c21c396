import { BitReader } from "../../signalling/bit-reader.ts";
import {
  Extension,
  type GroupHeader,
  type Matrices,
  parseGroupHeader,
  parseMatrices,
  parsePictureCodingExtension,
  parsePictureDisplayExtension,
  parsePictureHeader,
  parseSequenceDisplayExtension,
  parseSequenceExtension,
  parseSequenceHeader,
  type PictureCoding,
  type PictureHeader,
  Structure,
} from "./mpeg2-headers.ts";
import {
  describeSequence,
  framePeriod,
  sameCodedSize,
  type Sequence,
  type SequenceHeaders,
  timesShown,
} from "./mpeg2-sequence.ts";
import { isSlice, StartCode, type Unit } from "./mpeg2-units.ts";
import type { PictureInfo } from "./picture.ts";

/** A frame picture or one field picture. */
export interface CodedPicture {
  readonly header: PictureHeader;
  readonly coding: PictureCoding;
  readonly matrices: Matrices;
  /** Runs of slices, with lost bytes between them. */
  readonly slices: readonly Uint8Array[];
}

/** All that the stream says of one frame. */
export interface CodedFrame {
  readonly kind: "frame";
  readonly sequence: Sequence;
  /** A sequence header came just before it. */
  readonly startsSequence: boolean;
  /** The group header that came just before it. */
  readonly group: GroupHeader | undefined;
  /** Bytes or pictures were lost since the last anchor's header, so a whole anchor may be missing. */
  readonly afterLoss: boolean;
  readonly first: CodedPicture;
  secondField: CodedPicture | undefined;
  time: number | undefined;
  readonly duration: number;
  readonly panOffsets: PictureInfo["panOffsets"][number][];
  readonly userData: Uint8Array[];
}

export type StreamItem = CodedFrame | { readonly kind: "end of sequence" | "end of stream" };

interface OpenPicture {
  readonly header: PictureHeader | undefined;
  readonly time: number | undefined;
  readonly afterLoss: boolean;
  coding?: PictureCoding;
  panOffsets?: PictureInfo["panOffsets"];
  readonly slices: Uint8Array[];
  sliceBytes: number;
}

// Bounds on what is kept for one picture, far above what any real stream has.
const MAX_USER_DATA_COUNT = 64;
const MAX_USER_DATA_BYTES = 64 * 1024;
const MAX_SLICE_RUNS = 4096;

const ENDS_PICTURE: readonly (number | undefined)[] = [
  StartCode.picture,
  StartCode.group,
  StartCode.sequenceHeader,
  StartCode.sequenceEnd,
];

/** Gathers units into whole frames, in coded order, without decoding any slice. */
export class FrameParser {
  /** For the caller to take from the front. */
  readonly items: StreamItem[] = [];
  /** Frames that had no usable headers. */
  undecodableFrames = 0;
  private sequence: Sequence | undefined;
  private matrices: Matrices | undefined;
  private panOffset: PictureInfo["panOffsets"][number] | undefined;
  /** The sequence has had a picture with a coding extension, so it is certainly MPEG-2. */
  private mpeg2 = false;
  private lossSinceAnchor = false;

  // What has come since the last picture.
  private sequenceHeaders: SequenceHeaders | undefined;
  private startsSequence = false;
  private group: GroupHeader | undefined;
  private userData: Uint8Array[] = [];
  private picture: OpenPicture | undefined;
  private awaitingSecondField: CodedFrame | undefined;
  private lostFirstField = false;

  constructor(private readonly maxSliceBytes: number) {}

  get unsupported(): string | undefined {
    return this.sequence?.unsupported;
  }

  /** The frame that will follow `items` has begun, and is known not to be a B-picture. */
  get anchorFollows(): boolean {
    const header = this.awaitingSecondField?.first.header ?? this.picture?.header;
    return header !== undefined && header.codingType !== "B";
  }

  add({ code, bytes, time, following }: Unit): void {
    if (ENDS_PICTURE.includes(code)) this.closePicture();
    if (isSlice(code)) this.addSlices(bytes);
    else if (code === StartCode.userData) this.addUserData(bytes);
    else this.addHeader(code, new BitReader(bytes), time);
    if (following === undefined) this.lossSinceAnchor = true;
    if (following !== StartCode.extension && following !== StartCode.userData) this.closeSequenceHeaders();
    if (ENDS_PICTURE.includes(following)) this.closePicture();
  }

  /** Completes whatever is open, at the end of a sequence or of the stream. */
  private end(kind: "end of sequence" | "end of stream"): void {
    this.closePicture();
    this.closeFrame();
    this.items.push({ kind });
    this.panOffset = undefined;
    this.mpeg2 = false;
  }

  private addSlices(bytes: Uint8Array): void {
    const picture = this.picture;
    if (!picture || picture.slices.length >= MAX_SLICE_RUNS || picture.sliceBytes + bytes.length > this.maxSliceBytes)
      return;
    picture.slices.push(bytes);
    picture.sliceBytes += bytes.length;
  }

  private addUserData(bytes: Uint8Array): void {
    const amongSlices = this.picture !== undefined && this.picture.slices.length > 0;
    if (amongSlices || this.userData.length >= MAX_USER_DATA_COUNT || bytes.length > MAX_USER_DATA_BYTES) return;
    this.userData.push(bytes);
  }

  private addHeader(code: number, body: BitReader, time: number | undefined): void {
    switch (code) {
      case StartCode.sequenceHeader: {
        const header = parseSequenceHeader(body);
        this.sequenceHeaders = header && { header };
        break;
      }
      case StartCode.group:
        this.closeFrame();
        this.group = parseGroupHeader(body);
        break;
      case StartCode.picture: {
        const header = parsePictureHeader(body);
        this.picture = { header, time, afterLoss: this.lossSinceAnchor, slices: [], sliceBytes: 0 };
        if (header?.codingType !== "B") this.lossSinceAnchor = false;
        break;
      }
      case StartCode.extension:
        if (this.sequenceHeaders) addSequenceExtension(this.sequenceHeaders, body);
        else if (this.picture?.slices.length === 0) this.addPictureExtension(this.picture, body);
        break;
      case StartCode.sequenceEnd:
        this.end("end of sequence");
        break;
      case StartCode.streamEnd:
        this.end("end of stream");
        break;
    }
  }

  private addPictureExtension(picture: OpenPicture, body: BitReader): void {
    const identifier = body.bits(4);
    if (identifier === Extension.pictureCoding) {
      picture.coding = parsePictureCodingExtension(body);
    } else if (identifier === Extension.quantMatrix && this.matrices) {
      this.matrices = parseMatrices(body, this.matrices) ?? this.matrices;
    } else if (identifier === Extension.pictureDisplay && this.sequence && picture.coding) {
      picture.panOffsets = parsePictureDisplayExtension(body, timesShown(this.sequence, picture.coding));
    }
  }

  /** Puts new sequence headers into force, unless they are damaged; then the old ones stay. */
  private closeSequenceHeaders(): void {
    const headers = this.sequenceHeaders;
    this.sequenceHeaders = undefined;
    const sequence = headers && describeSequence(headers);
    if (!headers || !sequence) return;
    if (sequence.mpeg1 && this.mpeg2) {
      // Its extension was lost. If the stream really has turned to MPEG-1, the next picture will show it.
      this.mpeg2 = false;
      this.startsSequence = true;
      return;
    }
    this.closeFrame();
    if (!sameCodedSize(sequence, this.sequence) || !sequence.info.displaySize) this.panOffset = undefined;
    this.sequence = sequence;
    this.matrices = headers.header.matrices;
    this.startsSequence = true;
  }

  private closePicture(): void {
    const { picture, sequence, matrices, userData } = this;
    if (!picture) return;
    this.picture = undefined;
    this.userData = [];
    this.mpeg2 = picture.coding !== undefined;
    const { header, slices, time, afterLoss } = picture;
    const coding = sequence?.mpeg1 && !picture.coding ? header?.mpeg1Coding : picture.coding;
    const isField = coding !== undefined && coding.structure !== Structure.frame;
    if (
      !sequence ||
      sequence.unsupported ||
      sequence.mpeg1 === this.mpeg2 ||
      !matrices ||
      !header ||
      !coding ||
      (isField && sequence.rows % 2)
    ) {
      if (!isField || !this.lostFirstField) this.undecodableFrames++;
      this.lostFirstField = isField && !this.lostFirstField;
      this.lossSinceAnchor = true;
      return;
    }

    const coded = { header, coding, matrices, slices };
    const shown = timesShown(sequence, coding);
    const panOffsets = this.takePanOffsets(picture, shown);
    const period = framePeriod(sequence);
    const waiting = this.awaitingSecondField;
    if (waiting && isField && completes(waiting.first, coded)) {
      waiting.secondField = coded;
      waiting.time ??= time === undefined ? undefined : time - period / 2;
      waiting.panOffsets.push(...panOffsets);
      waiting.userData.push(...userData);
      this.closeFrame();
      return;
    }

    this.closeFrame();
    const duration = isField ? period : period * (sequence.info.progressiveSequence ? shown : shown / 2);
    const { group, startsSequence } = this;
    const frame: CodedFrame = {
      kind: "frame",
      sequence,
      startsSequence,
      group,
      afterLoss,
      first: coded,
      secondField: undefined,
      time,
      duration,
      panOffsets,
      userData,
    };
    this.group = undefined;
    this.startsSequence = false;
    if (isField) this.awaitingSecondField = frame;
    else this.items.push(frame);
  }

  /** A picture without offsets of its own repeats the last one decoded (6.3.12). */
  private takePanOffsets({ panOffsets }: OpenPicture, count: number): CodedFrame["panOffsets"] {
    const latest = (this.panOffset = panOffsets?.at(-1) ?? this.panOffset);
    return panOffsets ? [...panOffsets] : latest ? Array.from({ length: count }, () => latest) : [];
  }

  private closeFrame(): void {
    if (this.awaitingSecondField) this.items.push(this.awaitingSecondField);
    this.awaitingSecondField = undefined;
  }
}

function addSequenceExtension(headers: SequenceHeaders, body: BitReader): void {
  const identifier = body.bits(4);
  if (identifier === Extension.sequence) headers.extension = parseSequenceExtension(body);
  else if (identifier === Extension.sequenceDisplay) headers.display = parseSequenceDisplayExtension(body);
  else if (identifier === Extension.sequenceScalable && headers.extension) headers.scalable = true;
}

/** Whether two field pictures make a frame (6.1.1.4.1). The temporal reference tells when fields between were lost. */
function completes(first: CodedPicture, second: CodedPicture): boolean {
  const [firstType, secondType] = [first.header.codingType, second.header.codingType];
  return (
    first.coding.structure !== second.coding.structure &&
    first.header.temporalReference === second.header.temporalReference &&
    (firstType === secondType || (firstType === "I" && secondType === "P"))
  );
}
