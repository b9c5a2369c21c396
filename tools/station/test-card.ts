// Draws the test cards. Lengths are in units of a card 720 high with square pixels.
import type { SKRSContext2D } from "@napi-rs/canvas";
import { cssFont } from "../../firmware/runtime/screen/fonts.ts";
import { CLIP_SECONDS } from "../../firmware/station/services.ts";

export const CARD_HEIGHT = 720;
/** A beep sounds, and the mark lights, from halfway through each beat. */
export const BEAT_SECONDS = 0.8;
export const MARK_SECONDS = 0.2;

export interface Card {
  readonly title: string;
  readonly subtitle: string;
  readonly shape: number;
  readonly sky: readonly [top: string, horizon: string];
  /** Where each beat's beep comes from. */
  readonly beats: readonly string[];
}

const BARS = ["#bfbfbf", "#bfbf00", "#00bfbf", "#00bf00", "#bf00bf", "#bf0000", "#0000bf"];
const GREY_STEPS = 11;
const INK = "#0d1220";
const HORIZON = 500;
const BARS_TOP = 560;
const GREYS_TOP = 660;

/** Seconds since the last mark began, allowing for rounding in the frame's time. */
export function sinceMark(time: number): number {
  return (time + BEAT_SECONDS / 2 + 1e-6) % BEAT_SECONDS;
}

function disc(context: SKRSContext2D, x: number, y: number, radius: number, colour: string): void {
  context.fillStyle = colour;
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fill();
}

function drawSky(context: SKRSContext2D, width: number, card: Card): void {
  const sky = context.createLinearGradient(0, 0, 0, HORIZON);
  sky.addColorStop(0, card.sky[0]);
  sky.addColorStop(1, card.sky[1]);
  context.fillStyle = sky;
  context.fillRect(0, 0, width, BARS_TOP);
  context.fillStyle = "rgba(255, 255, 255, 0.16)";
  for (let x = (width / 2) % 80; x < width; x += 80) context.fillRect(x - 1, 0, 2, BARS_TOP);
  for (let y = 40; y < BARS_TOP; y += 80) context.fillRect(0, y - 1, width, 2);
}

function drawRoofs(context: SKRSContext2D, width: number): void {
  context.fillStyle = INK;
  context.fillRect(0, HORIZON + 20, width, BARS_TOP - HORIZON);
  for (let x = 0, house = 0; x < width; x += 160, house++) {
    const eaves = HORIZON - 6 - ((house * 37) % 3) * 14;
    context.fillStyle = INK;
    context.beginPath();
    for (const [dx, y] of [
      [6, BARS_TOP],
      [6, eaves],
      [80, eaves - 46],
      [154, eaves],
      [154, BARS_TOP],
    ] as const) {
      context.lineTo(x + dx, y);
    }
    context.fill();
    if (house % 2 === 1) {
      context.fillRect(x + 78, eaves - 104, 4, 60);
      for (const [y, reach] of [
        [100, 22],
        [88, 16],
        [76, 10],
      ] as const)
        context.fillRect(x + 80 - reach, eaves - y, 2 * reach, 4);
    }
    context.fillStyle = "#ffd98a";
    context.fillRect(x + 36 + (house % 3) * 32, eaves + 12, 20, 22);
  }
}

function drawBars(context: SKRSContext2D, width: number): void {
  BARS.forEach((colour, index) => {
    context.fillStyle = colour;
    context.fillRect((index * width) / BARS.length, BARS_TOP, width, GREYS_TOP - BARS_TOP);
  });
  for (let step = 0; step < GREY_STEPS; step++) {
    const level = Math.round((step * 255) / (GREY_STEPS - 1));
    context.fillStyle = `rgb(${level}, ${level}, ${level})`;
    context.fillRect((step * width) / GREY_STEPS, GREYS_TOP, width, CARD_HEIGHT - GREYS_TOP);
  }
}

/** A true circle, to show the picture's shape, with a hand that goes round once a clip and the mark at its centre. */
function drawDial(context: SKRSContext2D, width: number, card: Card, time: number): void {
  const [x, y, radius] = [width / 2, 280, 216];
  disc(context, x, y, radius + 6, "#ffffff");
  disc(context, x, y, radius, INK);
  const angle = (2 * Math.PI * time) / CLIP_SECONDS;
  disc(context, x + (radius - 22) * Math.sin(angle), y - (radius - 22) * Math.cos(angle), 13, card.sky[1]);

  const lit = sinceMark(time) < MARK_SECONDS;
  disc(context, x, y + 62, 34, lit ? "#ffffff" : "#2a3145");
  // Two dots close in on the mark, and touch it as it lights.
  const distance = 44 + 92 * Math.sin((Math.PI * sinceMark(time)) / BEAT_SECONDS);
  for (const side of [-1, 1]) disc(context, x + side * distance, y + 62, 10, "#ffb347");

  context.textAlign = "center";
  context.fillStyle = "#ffffff";
  context.font = cssFont(44, "bold");
  context.fillText(card.title, x, y - 52);
  context.fillStyle = "#b9c3d6";
  context.font = cssFont(24, "regular");
  context.fillText(card.subtitle, x, y - 10);
  context.fillText(card.beats[Math.floor(time / BEAT_SECONDS + 1e-6) % card.beats.length] ?? "", x, y + 140);
}

/** Draws the card as it is at `time`, over the whole of a canvas of any size. */
export function drawCard(context: SKRSContext2D, card: Card, time: number): void {
  const width = CARD_HEIGHT * card.shape;
  context.setTransform(context.canvas.width / width, 0, 0, context.canvas.height / CARD_HEIGHT, 0, 0);
  drawSky(context, width, card);
  // A moon crosses the sky, for smooth motion to be judged by.
  disc(context, -50 + ((width + 100) * time) / CLIP_SECONDS, 96, 40, "#fff3c4");
  drawRoofs(context, width);
  drawBars(context, width);
  drawDial(context, width, card, time);
}
