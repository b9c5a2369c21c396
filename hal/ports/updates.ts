export type Refusal = "not-a-bundle" | "no-key" | "signature" | "board" | "cut-short" | "altered" | "tried" | "failed";

export type UpdateNotice =
  | { readonly stage: "installing" | "restarting" | "installed" | "rolled-back" }
  | { readonly stage: "refused"; readonly why: Refusal };

/** Updates are made outside the firmware, by a part of the system that may write to the disk. */
export interface Updates {
  /** The listener is given the latest notice, if there is one, and each that follows. */
  onNotice(listener: (notice: UpdateNotice) => void): void;
}
