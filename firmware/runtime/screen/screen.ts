import { isDeepStrictEqual } from "node:util";
import type { Placement, Shape } from "../../../app/api.ts";
import type { Clock } from "../../../hal/ports/clock.ts";
import type { ColourMatrix, Display } from "../../../hal/ports/display.ts";
import type { Showing } from "../video/picture.ts";
import { Compositor } from "./compositor.ts";
import { Painter } from "./painter.ts";
import { Typesetter } from "./typesetter.ts";

/** What the viewer sees: a picture, where the app has placed it, under the on-screen display. */
export class Screen {
  readonly typesetter = new Typesetter();
  private readonly compositor: Compositor;
  private readonly painter: Painter;
  private hasPicture = false;
  private pictureTime = -Infinity;
  private placement: Placement | undefined;
  private placementShown = true;
  private shapes: readonly Shape[] = [];
  private width: number | undefined;

  constructor(
    private readonly display: Display,
    private readonly clock: Clock,
  ) {
    this.compositor = new Compositor(display.size);
    this.painter = new Painter(display.size, this.typesetter);
    display.onRefresh(() => {
      this.sendOverlay();
      this.sendVideo();
    });
  }

  /**
   * Takes what is to be seen from `at` on, for `present` to send once it has been placed. The picture must stay valid
   * until the next is given.
   */
  stage(showing: Showing, matrix: ColourMatrix, at: number): void {
    this.compositor.take(showing, matrix);
    this.hasPicture = true;
    this.pictureTime = at;
  }

  present(): void {
    if (this.display.ready) this.sendVideo();
  }

  blank(): void {
    if (!this.hasPicture) return;
    this.compositor.take(undefined);
    this.hasPicture = false;
    this.pictureTime = -Infinity;
    this.present();
  }

  /** Applies from the next picture or drawing on. Undefined stretches the whole picture over the screen. */
  place(placement: Placement | undefined): void {
    if (isDeepStrictEqual(placement, this.placement)) return;
    this.placement = placement;
    this.placementShown = false;
  }

  draw(shapes: readonly Shape[], width?: number): void {
    this.shapes = shapes;
    this.width = width;
    // A layered display keeps its overlay, so it must not miss a change.
    if (this.display.kind === "flat" && !this.display.ready) return;
    this.sendOverlay();
    if (this.display.kind === "flat" || (!this.placementShown && this.hasPicture && this.display.ready))
      this.sendVideo();
  }

  private sendOverlay(): void {
    const pixels = this.painter.paint(this.shapes, this.width);
    if (this.display.kind === "layered") this.display.showOverlay(pixels);
    else this.compositor.setOverlay(pixels);
  }

  private sendVideo(): void {
    const { display, compositor } = this;
    const image = compositor.drawVideo(this.placement);
    this.placementShown = true;
    const at = Math.max(this.pictureTime, this.clock.now());
    if (display.kind === "layered") display.showVideo(image, at);
    else display.show(compositor.flatten(), at);
  }
}
