import { isDeepStrictEqual } from "node:util";
import type { Placement, Shape } from "../../../app/api.ts";
import type { Cancel, Clock } from "../../../hal/ports/clock.ts";
import type { ColourMatrix, Display } from "../../../hal/ports/display.ts";
import type { Power } from "../../../hal/ports/power.ts";
import type { CaptionPage } from "../../signalling/captions/page.ts";
import type { Showing } from "../video/picture.ts";
import { Compositor } from "./compositor.ts";
import { Painter } from "./painter.ts";
import { Typesetter } from "./typesetter.ts";

const RETRY = 0.25;

/** What the viewer sees: a picture, where the app has placed it, under the on-screen display. */
export class Screen {
  readonly typesetter = new Typesetter();
  private readonly compositor: Compositor;
  private readonly painter: Painter;
  private hasPicture = false;
  private pictureTime = -Infinity;
  private placement: Placement | undefined;
  private placementShown = true;
  private overlayShown = true;
  private shapes: readonly Shape[] = [];
  private cancelRetry: Cancel | undefined;
  private captions: CaptionPage | undefined;
  private standby = false;
  private on = true;
  private width: number | undefined;

  constructor(
    private readonly display: Display,
    private readonly clock: Clock,
    private readonly power?: Power,
  ) {
    this.compositor = new Compositor(display.size, display.kind === "flat" ? display.order : undefined);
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

  /** A display that is not ready is tried again, since no other picture may follow a still one, or black. */
  present(): void {
    if (this.display.ready) return this.sendVideo();
    this.cancelRetry ??= this.clock.at(this.clock.now() + RETRY, () => {
      this.cancelRetry = undefined;
      this.present();
    });
  }

  stopRetrying(): void {
    this.cancelRetry?.();
    this.cancelRetry = undefined;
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
    this.switchScreen();
    this.overlayChanged();
  }

  /** They lie under the on-screen display. */
  showCaptions(page: CaptionPage | undefined): void {
    this.captions = page;
    this.overlayChanged();
  }

  /** In standby the screen is off, unless something is drawn on it, such as a warning. */
  setStandby(standby: boolean): void {
    this.standby = standby;
    if (!standby) this.switchScreen();
  }

  private switchScreen(): void {
    const on = !this.standby || this.shapes.length > 0;
    if (on !== this.on) this.power?.setScreen(on);
    this.on = on;
  }

  private overlayChanged(): void {
    this.overlayShown = false;
    // A layered display keeps its overlay, so it must not miss a change.
    if (this.display.kind === "layered") this.sendOverlay();
    if (this.display.kind === "flat" || (!this.placementShown && this.hasPicture)) this.present();
  }

  private sendOverlay(): void {
    const pixels = this.painter.paint(this.shapes, this.width, this.captions);
    this.overlayShown = true;
    if (this.display.kind === "layered") this.display.showOverlay(pixels);
    else this.compositor.setOverlay(pixels);
  }

  private sendVideo(): void {
    const { display, compositor } = this;
    if (!this.overlayShown) this.sendOverlay();
    const image = compositor.drawVideo(this.placement);
    this.stopRetrying();
    this.placementShown = true;
    const at = Math.max(this.pictureTime, this.clock.now());
    if (display.kind === "layered") display.showVideo(image, at);
    else display.show(compositor.flatten(), at);
  }
}
