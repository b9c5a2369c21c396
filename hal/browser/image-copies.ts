/** More than a page that keeps up ever holds. */
const MOST_SPARE = 4;

/** Copies of images for connections to hold. A new buffer for each would keep the garbage collector busy for a sixth of a core. */
export class ImageCopies {
  private spare: Uint8Array[] = [];

  /** The copy is used again once `done` has been called by all its `holders`. One that never calls costs only that copy. */
  lend(pixels: Uint8Array, holders: number): { copy: Uint8Array; done: () => void } {
    const index = this.spare.findIndex(({ length }) => length === pixels.length);
    const [copy = Buffer.allocUnsafeSlow(pixels.length)] = index < 0 ? [] : this.spare.splice(index, 1);
    copy.set(pixels);
    let left = holders;
    const done = (): void => {
      if (--left === 0) this.spare = [copy, ...this.spare].slice(0, MOST_SPARE);
    };
    return { copy, done };
  }
}
