import type { DecodedPicture } from "../../../../hal/ports/decoder.ts";
import type { VideoCounters } from "../../video/decoder.ts";
import type { Picture, Ratio } from "../../video/picture.ts";
import type { Assembler } from "../coded-unit.ts";
import type { CodedPicture } from "./coded-video.ts";
import type { Field } from "./headers.ts";

/** The shapes of aspect_ratio_information, from code 2. */
const CODED_SHAPES = [4 / 3, 16 / 9, 2.21];

interface Decoded {
  readonly unit: CodedPicture;
  readonly frame: DecodedPicture;
}

/** The nearest that MPEG-2 could say. */
function aspectCodeOf({ width, height }: DecodedPicture, { numerator, denominator }: Ratio): number {
  if (numerator === denominator) return 1;
  const errors = CODED_SHAPES.map((shape) => Math.abs(shape - (width * numerator) / (height * denominator)));
  return 2 + errors.indexOf(Math.min(...errors));
}

function planesOf({ width, height, samples }: DecodedPicture): Picture["planes"] {
  const stride = Math.ceil(width / 2);
  const [cb, cr] = [width * height, width * height + stride * Math.ceil(height / 2)];
  return [
    { data: samples.subarray(0, cb), stride: width },
    { data: samples.subarray(cb, cr), stride },
    { data: samples.subarray(cr), stride },
  ];
}

/** Makes one frame of two fields that were decoded apart. */
function weave(top: DecodedPicture, bottom: DecodedPicture): DecodedPicture {
  const frame = { ...top, height: 2 * top.height, samples: new Uint8Array(2 * top.samples.length) };
  const targets = planesOf(frame);
  [top, bottom].forEach((field, parity) =>
    planesOf(field).forEach(({ data, stride }, plane) => {
      const target = targets[plane]?.data ?? new Uint8Array();
      for (let row = 0; (2 * row + parity + 1) * stride <= target.length && row * stride < data.length; row++) {
        target.set(data.subarray(row * stride, (row + 1) * stride), (2 * row + parity) * stride);
      }
    }),
  );
  return frame;
}

/** Makes `Picture`s of what the port gives. */
export class PictureAssembler implements Assembler<CodedPicture, DecodedPicture, Picture> {
  readonly outputs: Picture[] = [];
  private readonly counts = { frames: 0, damagedFrames: 0, undecodableFrames: 0, droppedFrames: 0 };
  private expected = 0;
  private nextTime: number | undefined;
  private firstField: Decoded | undefined;

  get counters(): VideoCounters {
    return { ...this.counts };
  }

  expect(): void {
    this.expected++;
  }

  add(unit: CodedPicture, frame: DecodedPicture): void {
    this.expected--;
    if (!unit.header.format.separateFields) return this.show(unit, frame);
    const first = this.firstField;
    const parity = unit.header.firstField;
    const pairs =
      first?.frame.samples.length === frame.samples.length && !(parity && parity === first.unit.header.firstField);
    if (first && pairs) return this.showFields(first, { unit, frame });
    if (first) this.showFields(first, first);
    this.firstField = { unit, frame };
  }

  flush(): void {
    if (this.firstField) this.showFields(this.firstField, this.firstField);
    this.counts.undecodableFrames += this.expected;
    this.expected = 0;
  }

  private showFields(first: Decoded, second: Decoded): void {
    this.firstField = undefined;
    const { header } = first.unit;
    const firstField: Field = header.firstField ?? "top";
    const frame = firstField === "top" ? weave(first.frame, second.frame) : weave(second.frame, first.frame);
    const userData = [...header.userData, ...(first === second ? [] : second.unit.header.userData)];
    this.show(
      {
        ...first.unit,
        header: { ...header, firstField, interlaced: true, userData },
        damaged: first.unit.damaged || second.unit.damaged,
      },
      { ...frame, codingType: first.frame.codingType },
    );
  }

  private show(unit: CodedPicture, frame: DecodedPicture): void {
    const { header, duration, frameRate, damaged } = unit;
    const { sampleAspect, colour, progressive } = header.format;
    const { width, height, codingType, scan } = frame;
    const time = unit.time ?? this.nextTime;
    this.nextTime = time === undefined ? undefined : time + duration;
    const interlaced = header.interlaced ?? scan !== "progressive";
    // Where pic_struct contradicts the order counts of the fields, which only the decoder reads, they are right.
    const counted = header.interlaced === undefined && interlaced;
    this.counts.frames++;
    if (damaged) this.counts.damagedFrames++;
    this.outputs.push({
      ...{ time, duration, width, height, frameRate, sampleAspect, colour, codingType, damaged },
      aspectCode: aspectCodeOf(frame, sampleAspect),
      displaySize: undefined,
      panOffsets: [],
      progressiveSequence: progressive && !interlaced && header.firstField === undefined,
      progressiveFrame: !interlaced,
      topFieldFirst: header.firstField && !counted ? header.firstField === "top" : scan === "top-first",
      repeatFirstField: header.fields === 3,
      userData: header.userData,
      planes: planesOf(frame),
    });
  }
}
