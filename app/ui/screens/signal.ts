import type { Key, Rect, Shape, SignalStatus } from "../../api.ts";
import { dotted } from "../../text/phrases.ts";
import { formats } from "../banner.ts";
import { page, type Hint } from "../frames.ts";
import { ICONS } from "../icons.ts";
import { FULL_SCALE_DB, GRADE_COLOURS, gradeOf } from "../quality.ts";
import { band, BOLD, box, centred, CENTRED, inset, meter, RIGHT, Space, text } from "../shapes.ts";
import { COLOURS, SIZES } from "../theme.ts";
import type { Ui, View } from "../ui.ts";
import { emptyState } from "../widgets.ts";

/** The plot reaches this far from the origin, a little past the corner points of 64QAM. */
const CONSTELLATION_REACH = 1.4;
const ECHO_FLOOR_DB = -48;
const ECHO_LINES_DB = [0, -20, -40];
const ECHO_HEIGHT = 196;
const CAPTION_HEIGHT = 34;
const GAP = 16;
/** The meter of a tuner's input level is empty and full at these. */
const LEVEL_DBM = { least: -95, most: -25 };
const LEVEL_HEIGHT = 130;

const rate = (value: number | undefined): string =>
  value === undefined ? "–" : value === 0 ? "0" : value.toExponential(1);
const signed = (value: number, unit: string): string =>
  `${value < 0 ? "−" : value > 0 ? "+" : ""}${Math.abs(value)} ${unit}`;

/** A well with a caption. Returns the room inside it. */
function chart(shapes: Shape[], area: Rect, caption: string): Rect {
  const space = new Space(inset(area, 16, 8));
  shapes.push(
    { ...box(area, COLOURS.well, 14), outline: COLOURS.edge },
    text(space.top(CAPTION_HEIGHT), caption, SIZES.small, COLOURS.dimText),
  );
  return space.rest;
}

function constellation(area: Rect, caption: string, values: readonly number[]): Shape[] {
  const shapes: Shape[] = [];
  const inner = chart(shapes, area, caption);
  const side = Math.min(inner.width, inner.height);
  const square = centred(inner, side, side);
  const points = values.map(
    (value, index) => Math.round(500 + (500 * (index % 2 === 0 ? value : -value)) / CONSTELLATION_REACH) / 1000,
  );
  return [
    ...shapes,
    box(centred(square, side, 1.5), COLOURS.edge),
    box(centred(square, 1.5, side), COLOURS.edge),
    { kind: "plot", ...square, style: "dots", points, colour: COLOURS.trace },
  ];
}

function echoes(area: Rect, caption: string, response: SignalStatus["impulseResponse"]): Shape[] {
  const shapes: Shape[] = [];
  const space = new Space(chart(shapes, area, caption));
  if (!response) return shapes;
  const { startUs, stepUs, levelsDb } = response;
  const levels = space.left(84, 12);
  const delays = space.bottom(30, 2);
  const plot = band(space.rest, 12, space.rest.height - 12);
  const lastUs = startUs + stepUs * (levelsDb.length - 1);
  for (const level of ECHO_LINES_DB) {
    const line = band(plot, (plot.height * level) / ECHO_FLOOR_DB, 1);
    shapes.push(
      box(line, COLOURS.edge),
      text({ ...levels, y: line.y - 14, height: 28 }, signed(level, "dB"), SIZES.small, COLOURS.faintText, RIGHT),
    );
  }
  const zero = { ...delays, x: plot.x + (plot.width * -startUs) / (lastUs - startUs) - 20, width: 40 };
  const clearOfEnds = zero.x > plot.x + 100 && zero.x < plot.x + plot.width - 140;
  const points = levelsDb.flatMap((level, index) => [
    index / (levelsDb.length - 1),
    Math.min(1, level / ECHO_FLOOR_DB),
  ]);
  return [
    ...shapes,
    text(delays, signed(Math.round(startUs), "µs"), SIZES.small, COLOURS.faintText),
    ...(clearOfEnds ? [text(zero, "0", SIZES.small, COLOURS.faintText, CENTRED)] : []),
    text(delays, signed(Math.round(lastUs), "µs"), SIZES.small, COLOURS.faintText, RIGHT),
    { kind: "plot", ...plot, style: "line", points, colour: COLOURS.accent },
  ];
}

const percent = (share: number): string => `${Math.round(100 * share)}%`;

/** A hardware tuner, what it is tuned to, and the level at its input, which it has even without a lock. */
function tunerLevel(area: Rect, standard: string, tuner: NonNullable<SignalStatus["tuner"]>): Shape[] {
  const { name, frequencyHz, strengthDbm, strength } = tuner;
  const shapes: Shape[] = [];
  const space = new Space(chart(shapes, area, name));
  const row = space.top(48, 6);
  shapes.push(
    text(row, dotted(standard.toUpperCase(), `${(frequencyHz / 1e6).toFixed(3)} MHz`), SIZES.body, COLOURS.text),
  );
  const share =
    strengthDbm === undefined ? strength : (strengthDbm - LEVEL_DBM.least) / (LEVEL_DBM.most - LEVEL_DBM.least);
  if (share === undefined) return shapes;
  const level = strengthDbm === undefined ? percent(share) : signed(Math.round(strengthDbm), "dBm");
  return [
    ...shapes,
    text(row, level, SIZES.body, COLOURS.text, RIGHT),
    ...meter(space.top(12), Math.max(0, Math.min(share, 1)), COLOURS.accent),
  ];
}

/** For pointing an aerial: the MER and the errors, the constellation of a layer, and the echoes. */
export class SignalPage implements View {
  private layer = 0;

  constructor(private readonly ui: Ui) {}

  press(key: Key): void {
    const { model } = this.ui;
    const layers = Math.max(1, model.signal?.layers.length ?? 1);
    if (key === "back") this.ui.close();
    if (key === "left" || key === "right") this.layer = (this.layer + (key === "left" ? layers - 1 : 1)) % layers;
    const next = (key === "up" || key === "down") && model.lineUp.step(model.channel, key === "up" ? 1 : -1, "all");
    if (next) model.tune(next);
  }

  draw(): Shape[] {
    const { ui } = this;
    const { words, say } = ui;
    const { signal, channel, status } = ui.model;
    const hints: Hint[] = [
      ["upDown", words.menu.channels],
      ["back", words.actions.close],
    ];
    if (signal && signal.layers.length > 1) hints.unshift(["sideways", words.actions.layer]);
    const title = dotted(words.menu.signal, channel && `${channel.number} ${say.name(channel)}`);
    const { shapes, body } = page(ui, { icon: ICONS.signal, title }, hints);
    if (!signal) {
      const silent =
        typeof channel?.multiplex !== "number" || status?.state === "no-signal" || status?.state === "tuning";
      return [
        ...shapes,
        ...emptyState(ui, body, ICONS.signal, silent ? words.signal.grades.none : words.signal.notRadio),
        text(new Space(body).bottom(80), status ? formats(status) : "", SIZES.body, COLOURS.faintText, CENTRED),
      ];
    }
    const space = new Space(body);
    const { tuner, standard = "" } = signal;
    if (tuner) {
      return [
        ...shapes,
        ...tunerLevel(space.bottom(LEVEL_HEIGHT, GAP), standard, tuner),
        ...this.figures(space.rest, signal),
      ];
    }
    const layer = signal.layers[this.layer] ?? signal.layers[0];
    const caption = layer
      ? dotted(words.signal.layer(layer.name.toUpperCase()), layer.modulation)
      : words.signal.constellation;
    return [
      ...shapes,
      ...echoes(
        space.bottom(ECHO_HEIGHT, GAP),
        words.signal.echoes,
        signal.locked ? signal.impulseResponse : undefined,
      ),
      ...constellation(
        space.right(space.rest.height + 40, 2 * GAP),
        caption,
        (signal.locked && layer?.constellation) || [],
      ),
      ...this.figures(space.rest, signal),
    ];
  }

  private figures(area: Rect, signal: SignalStatus): Shape[] {
    const words = this.ui.words.signal;
    const grade = gradeOf(signal);
    const mer = signal.locked ? signal.mer : undefined;
    const quality = signal.locked ? signal.tuner?.quality : undefined;
    const figure = mer === undefined ? quality !== undefined && percent(quality) : `${mer.toFixed(1)} dB`;
    const share = mer === undefined ? (quality ?? 0) : mer / FULL_SCALE_DB;
    const space = new Space(area);
    const top = space.top(72, 6);
    const rows = [
      [words.before, rate(signal.berBeforeViterbi)],
      [words.after, rate(signal.berAfterViterbi)],
      [words.lost, String(signal.uncorrectable)],
      ...(signal.tuner ? [] : ([[words.offset, signed(signal.frequencyOffset, "Hz")]] as const)),
    ] as const;
    return [
      text(top, figure ? `${signal.tuner ? "C/N" : "MER"} ${figure}` : "", 48, COLOURS.text, BOLD),
      text(top, words.grades[grade], 30, GRADE_COLOURS[grade], { ...BOLD, ...RIGHT }),
      ...meter(space.top(16, 22), share, GRADE_COLOURS[grade]),
      ...rows.flatMap(([label, value]) => {
        const row = space.top(45);
        return [
          text(row, label, SIZES.body, COLOURS.dimText),
          text(row, signal.locked ? value : "–", SIZES.body, COLOURS.text, RIGHT),
        ];
      }),
    ];
  }
}
