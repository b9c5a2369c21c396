import type { VideoCodec } from "../../signalling/mpeg/stream-format.ts";
import { DisplayOrder, type CodedPicture, type PictureUserData } from "./user-data/display-order.ts";
import { H264Syntax } from "./user-data/h264-syntax.ts";
import { HevcSyntax } from "./user-data/hevc-syntax.ts";
import { Mpeg2Syntax } from "./user-data/mpeg2-syntax.ts";
import type { Placing, Syntax } from "./user-data/syntax.ts";
import { UnitHeads } from "./user-data/unit-heads.ts";

export type { PictureUserData };

const SYNTAXES = { mpeg2: Mpeg2Syntax, h264: H264Syntax, hevc: HevcSyntax };
const MOST_BODIES = 32;
const MOST_WAITING_TIMES = 16;

export type ScannableVideo = keyof typeof SYNTAXES;

export function canScanVideo(codec: VideoCodec): codec is ScannableVideo {
  return codec in SYNTAXES;
}

/**
 * Finds the user data (captions, AFD, bar data) of a video stream without decoding it. Every frame is given to `take`,
 * in display order, no later than a decoder could give it out.
 */
export class UserDataScanner {
  private readonly units: UnitHeads;
  private readonly order: DisplayOrder;
  /** Times that no picture has taken yet, with the position from which each holds. */
  private times: { readonly from: number; readonly time: number }[] = [];
  private unitPosition = 0;
  private accessUnit: { readonly time: number | undefined } | undefined;
  private userData: Uint8Array[] = [];
  private firstField: CodedPicture | undefined;

  constructor(codec: ScannableVideo, take: (picture: PictureUserData) => void) {
    this.order = new DisplayOrder(take);
    const syntax: Syntax = new SYNTAXES[codec]({
      accessUnit: () => (this.accessUnit ??= { time: this.takeTime() }),
      userData: (body) => this.userData.length < MOST_BODIES && this.userData.push(body),
      picture: (placing) => this.addPicture(placing),
      endOfSequence: () => this.flush(),
    });
    this.units = new UnitHeads(
      (firstByte) => syntax.wanted(firstByte),
      (head, position) => {
        this.unitPosition = position;
        syntax.read(head);
      },
    );
  }

  /** Bytes may be cut anywhere, and are not kept. `time` is that of the first picture that starts in or after them. */
  push(bytes: Uint8Array, time?: number, afterGap = false): void {
    if (afterGap) this.cut();
    if (time !== undefined)
      this.times = [...this.times.slice(-MOST_WAITING_TIMES), { from: this.units.position, time }];
    this.units.push(bytes);
  }

  /** Gives out what was held back. Any further bytes start another stream. */
  end(): void {
    this.cut();
    this.flush();
  }

  private cut(): void {
    this.units.cut();
    this.times = [];
    this.accessUnit = undefined;
    this.userData = [];
  }

  private takeTime(): number | undefined {
    const count = this.times.findLastIndex(({ from }) => from <= this.unitPosition) + 1;
    return this.times.splice(0, count).pop()?.time;
  }

  private addPicture(placing: Placing): void {
    const picture = { ...placing, time: this.accessUnit?.time, userData: this.userData };
    const first = this.firstField;
    this.accessUnit = this.firstField = undefined;
    this.userData = [];
    if (first && picture.field && picture.field !== first.field) {
      this.order.add({ ...first, userData: [...first.userData, ...picture.userData] });
      return;
    }
    if (first) this.order.add(first);
    if (picture.field) this.firstField = picture;
    else this.order.add(picture);
  }

  private flush(): void {
    if (this.firstField) this.order.add(this.firstField);
    this.firstField = undefined;
    this.order.flush();
  }
}
