import { createCanvas, Path2D, type SKRSContext2D } from "@napi-rs/canvas";
import {
  ICON_SIZE,
  OSD_HEIGHT,
  type Box,
  type Icon,
  type Paint,
  type Rect,
  type Shape,
  type Text,
} from "../../../app/api.ts";
import type { Size } from "../../../hal/ports/display.ts";
import { cssFont } from "./fonts.ts";

const ELLIPSIS = "…";
/** Half the height of a capital, as a fraction of the font size. */
const HALF_CAP_HEIGHT = 0.364;

/** Draws the app's description of the on-screen display with Skia. */
export class Painter {
  private readonly context: SKRSContext2D;

  constructor(private readonly size: Size) {
    this.context = createCanvas(size.width, size.height).getContext("2d");
  }

  /** RGBA with straight alpha, or undefined if there is nothing to draw. */
  paint(shapes: readonly Shape[]): Uint8Array | undefined {
    if (shapes.length === 0) return undefined;
    const { context, size } = this;
    context.resetTransform();
    context.clearRect(0, 0, size.width, size.height);
    context.scale(size.height / OSD_HEIGHT, size.height / OSD_HEIGHT);
    for (const shape of shapes) {
      if (shape.kind === "box") this.drawBox(shape);
      else if (shape.kind === "text") this.drawText(shape);
      else this.drawIcon(shape);
    }
    const { data } = context.getImageData(0, 0, size.width, size.height);
    return new Uint8Array(data.buffer, data.byteOffset, data.length);
  }

  private setFill(paint: Paint, { y, height }: Rect): void {
    if (typeof paint === "string") {
      this.context.fillStyle = paint;
      return;
    }
    const gradient = this.context.createLinearGradient(0, y, 0, y + height);
    gradient.addColorStop(0, paint.top);
    gradient.addColorStop(1, paint.bottom);
    this.context.fillStyle = gradient;
  }

  private drawBox(box: Box): void {
    this.setFill(box.fill, box);
    this.context.beginPath();
    this.context.roundRect(box.x, box.y, box.width, box.height, box.radius ?? 0);
    this.context.fill();
  }

  private drawText({ text, x, y, width, height, size, weight = "regular", align = "left", colour }: Text): void {
    const { context } = this;
    context.font = cssFont(size, weight, text);
    context.fillStyle = colour;
    context.textAlign = align === "centre" ? "center" : align;
    const anchor = x + { left: 0, centre: width / 2, right: width }[align];
    context.fillText(
      this.shorten(text.replace(/\p{Cc}/gu, " "), width),
      anchor,
      y + height / 2 + size * HALF_CAP_HEIGHT,
    );
  }

  private shorten(text: string, width: number): string {
    const fits = (candidate: string): boolean => this.context.measureText(candidate).width <= width;
    if (text === "" || fits(text)) return text;
    const characters = Array.from(text);
    const cut = (length: number): string => characters.slice(0, length).join("").trimEnd() + ELLIPSIS;
    let kept = 0;
    for (let step = 2 ** Math.floor(Math.log2(characters.length)); step >= 1; step /= 2) {
      if (kept + step < characters.length && fits(cut(kept + step))) kept += step;
    }
    return cut(kept);
  }

  private drawIcon({ path, x, y, size, colour }: Icon): void {
    const { context } = this;
    context.save();
    context.translate(x, y);
    context.scale(size / ICON_SIZE, size / ICON_SIZE);
    context.strokeStyle = colour;
    context.lineWidth = 2;
    context.lineCap = "round";
    context.lineJoin = "round";
    context.stroke(new Path2D(path));
    context.restore();
  }
}
