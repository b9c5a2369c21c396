import { createCanvas, Path2D, type SKRSContext2D } from "@napi-rs/canvas";
import {
  ICON_SIZE,
  OSD_HEIGHT,
  type Box,
  type Icon,
  type Paint,
  type Plot,
  type Rect,
  type Shape,
  type Text,
  type Window,
} from "../../../app/api.ts";
import type { Size } from "../../../hal/ports/display.ts";
import type { CaptionPage } from "../../signalling/captions/page.ts";
import { paintCaptions } from "../captions/painter.ts";
import { cssFont } from "./fonts.ts";
import { drawMap } from "./map.ts";
import { Typesetter, withoutControls } from "./typesetter.ts";

const PLOT_LINE = 2.5;
const OUTLINE = 1.5;
/** Half the height of a capital, as a fraction of the font size. */
const HALF_CAP_HEIGHT = 0.364;

/** Draws the app's description of the on-screen display with Skia. */
export class Painter {
  private readonly context: SKRSContext2D;

  constructor(
    private readonly size: Size,
    private readonly typesetter = new Typesetter(),
  ) {
    this.context = createCanvas(size.width, size.height).getContext("2d");
  }

  /** RGBA with straight alpha, or undefined if there is nothing to draw. */
  paint(
    shapes: readonly Shape[],
    width = (OSD_HEIGHT * this.size.width) / this.size.height,
    captions?: CaptionPage,
  ): Uint8Array | undefined {
    if (shapes.length === 0 && !captions) return undefined;
    const { context, size } = this;
    context.resetTransform();
    context.clearRect(0, 0, size.width, size.height);
    if (captions) {
      // Its pixels must be square on the glass.
      const squareWidth = (width * size.height) / OSD_HEIGHT;
      context.scale(size.width / squareWidth, 1);
      paintCaptions(context, captions, { x: 0, y: 0, width: squareWidth, height: size.height });
      context.resetTransform();
    }
    context.scale(size.width / width, size.height / OSD_HEIGHT);
    for (const shape of shapes) {
      if (shape.kind === "box") this.drawBox(shape);
      else if (shape.kind === "text") this.drawText(shape);
      else if (shape.kind === "plot") this.drawPlot(shape);
      else if (shape.kind === "window") this.cutWindow(shape);
      else if (shape.kind === "map") drawMap(context, shape);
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
    if (box.outline === undefined) return;
    Object.assign(this.context, { strokeStyle: box.outline, lineWidth: OUTLINE });
    this.context.stroke();
  }

  private drawText({ text, x, y, width, height, size, weight = "regular", align = "left", colour }: Text): void {
    const { context } = this;
    const line = this.typesetter.shorten(withoutControls(text), size, weight, width);
    if (line === "") return;
    context.font = cssFont(size, weight, line);
    context.fillStyle = colour;
    context.textAlign = align === "centre" ? "center" : align;
    const anchor = x + { left: 0, centre: width / 2, right: width }[align];
    context.fillText(line, anchor, y + height / 2 + size * HALF_CAP_HEIGHT);
  }

  private drawPlot({ x, y, width, height, style, points, colour }: Plot): void {
    const { context } = this;
    context.save();
    context.beginPath();
    context.rect(x - PLOT_LINE, y - PLOT_LINE, width + 2 * PLOT_LINE, height + 2 * PLOT_LINE);
    context.clip();
    context.beginPath();
    for (let index = 0; index + 1 < points.length; index += 2) {
      const [across, down] = [x + width * (points[index] ?? 0), y + height * (points[index + 1] ?? 0)];
      if (style === "dots") context.rect(across - PLOT_LINE / 2, down - PLOT_LINE / 2, PLOT_LINE, PLOT_LINE);
      else context.lineTo(across, down);
    }
    Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: PLOT_LINE, lineJoin: "round" });
    if (style === "dots") context.fill();
    else context.stroke();
    context.restore();
  }

  private cutWindow(window: Window): void {
    this.context.globalCompositeOperation = "destination-out";
    this.drawBox({ ...window, kind: "box", fill: "#000" });
    this.context.globalCompositeOperation = "source-over";
  }

  private drawIcon({ path, x, y, size, colour, filled }: Icon): void {
    const { context } = this;
    context.save();
    context.translate(x, y);
    context.scale(size / ICON_SIZE, size / ICON_SIZE);
    context.strokeStyle = colour;
    context.lineWidth = 2;
    context.lineCap = "round";
    context.lineJoin = "round";
    context.fillStyle = colour;
    const outline = new Path2D(path);
    if (filled) context.fill(outline);
    context.stroke(outline);
    context.restore();
  }
}
