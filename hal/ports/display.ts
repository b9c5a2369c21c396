export interface Size {
  readonly width: number;
  readonly height: number;
}

export type ColourMatrix = "bt601" | "bt709";

/** Kr and Kb. */
export const LUMA_SHARES: Readonly<Record<ColourMatrix, readonly [red: number, blue: number]>> = {
  bt601: [0.299, 0.114],
  bt709: [0.2126, 0.0722],
};

/** A limited-range 4:2:0 picture of the screen's size: Y, then Cb, then Cr, rounded up to even sides, without padding. */
export interface VideoImage {
  readonly data: Uint8Array;
  readonly matrix: ColourMatrix;
}

/** In all displays, pixels are square, image data is valid during the call alone, and times are the clock port's. */
interface DisplayBase {
  readonly size: Size;
  /** How long before its time it wants a picture, in seconds. */
  readonly lead: number;
  /** False while pictures would be wasted, because nobody is looking or it has fallen behind. */
  readonly ready: boolean;
  /** The listener is called when the display needs everything drawn again, and must do so before it returns. */
  onRefresh(listener: () => void): void;
}

/** A display with a video plane and a graphics plane, which it blends itself. */
export interface LayeredDisplay extends DisplayBase {
  readonly kind: "layered";
  /** Replaces any picture that is waiting for the same time or a later one. */
  showVideo(image: VideoImage, at: number): void;
  /** RGBA of the screen's size with straight alpha, or undefined for none. Shown at once. */
  showOverlay(pixels: Uint8Array | undefined): void;
}

/** The bytes of a pixel, as they lie in memory. */
export type PixelOrder = "rgba" | "bgra";

/** A display that takes finished pixels. */
export interface FlatDisplay extends DisplayBase {
  readonly kind: "flat";
  /** The default is "rgba". */
  readonly order?: PixelOrder;
  /** Opaque pixels of the screen's size, in that order. */
  show(pixels: Uint8Array, at: number): void;
}

export type Display = LayeredDisplay | FlatDisplay;
