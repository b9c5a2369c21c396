import type { Placing } from "./syntax.ts";

/** One frame, or one pair of fields. */
export interface PictureUserData {
  /** Its time stamp, or else a time worked out from its neighbours'. Undefined until the stream has given one. */
  readonly time: number | undefined;
  /** In seconds. An estimate, if the stream does not give its frame rate. */
  readonly duration: number;
  /** As in `PictureInfo`. Often empty. */
  readonly userData: readonly Uint8Array[];
}

export interface CodedPicture extends Placing {
  readonly time: number | undefined;
  readonly userData: readonly Uint8Array[];
}

const USUAL_DURATION = 1001 / 30000;
const LONGEST_DURATION = 0.25;

/** Puts frames in display order, holding back no more of them than a decoder would, and gives each a time. */
export class DisplayOrder {
  /** In display order. */
  private readonly held: { readonly key: number; readonly picture: CodedPicture }[] = [];
  private ordered = false;
  private lastAddedKey = 0;
  private lastShownKey = -Infinity;
  private nextTime: number | undefined;
  private stamp: { readonly time: number; frames: number } | undefined;
  private measuredDuration = USUAL_DURATION;

  constructor(private readonly take: (picture: PictureUserData) => void) {}

  add(picture: CodedPicture): void {
    const ordered = picture.order !== undefined;
    const key = picture.order ?? picture.time ?? this.lastAddedKey;
    // A count that falls behind what has been shown was restarted by a picture that we lost.
    if (picture.restarts || ordered !== this.ordered || key < this.lastShownKey) this.flush();
    this.ordered = ordered;
    this.lastAddedKey = key;
    this.held.splice(this.held.findLastIndex((other) => other.key <= key) + 1, 0, { key, picture });
    while (this.held.length > picture.reordering) this.showFirst();
  }

  flush(): void {
    while (this.held.length > 0) this.showFirst();
    this.lastShownKey = -Infinity;
  }

  private showFirst(): void {
    const first = this.held.shift();
    if (!first) return;
    const { picture } = first;
    this.measure(picture.time);
    const duration = picture.duration ?? this.measuredDuration;
    const time = picture.time ?? this.nextTime ?? this.timeFromHeld(duration);
    this.nextTime = time === undefined ? undefined : time + duration;
    this.lastShownKey = first.key;
    this.take({ time, duration, userData: picture.userData });
  }

  private measure(time: number | undefined): void {
    if (this.stamp) this.stamp.frames++;
    if (time === undefined) return;
    const duration = this.stamp ? (time - this.stamp.time) / this.stamp.frames : 0;
    if (duration > 0 && duration <= LONGEST_DURATION) this.measuredDuration = duration;
    this.stamp = { time, frames: 0 };
  }

  /** Counts back from a later picture, for those that are shown before the first time stamp. */
  private timeFromHeld(duration: number): number | undefined {
    const index = this.held.findIndex(({ picture }) => picture.time !== undefined);
    const time = this.held[index]?.picture.time;
    return time === undefined ? undefined : time - (index + 1) * duration;
  }
}
