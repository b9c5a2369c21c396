import type { BoxAlert, Rect, Shape } from "../../api.ts";
import { ICONS } from "../icons.ts";
import { BOLD, box, icon, inset, Space, text } from "../shapes.ts";
import { COLOURS } from "../theme.ts";
import type { Ui } from "../ui.ts";
import { chips } from "../widgets.ts";

/** A test never looks like the real thing, and nor does a warning that has been withdrawn. */
const TONES = { real: "#d3171f", test: "#1d5fd0", cancelled: "#3d4a63" };
const GROUND = { top: "#151a29", bottom: "#090c15" };
const EDGE = 4;
const RADIUS = 22;
export const PADDING = 22;

/** The height of the coloured band, in sizes of its type. */
const BAND = 1.7;

/** How much taller a card is than its body. */
export const frameMargin = (titleSize: number): number => BAND * titleSize + 2 * PADDING;

/** A card with the alert's name on a coloured band. Returns what is left for its body. */
export function alertFrame(ui: Ui, alert: BoxAlert, area: Rect, titleSize: number): { shapes: Shape[]; body: Rect } {
  const { alerts } = ui.words;
  const cancelled = alert.state === "cancel";
  const tone = TONES[cancelled ? "cancelled" : alert.test ? "test" : "real"];
  const space = new Space(inset(area, EDGE));
  const heading = new Space(inset(space.top(BAND * titleSize), PADDING, 0));
  const labels = [alert.test && (alert.drill ? alerts.drill : alerts.test), cancelled && alerts.cancelled];
  const marks = labels.flatMap((label) => (label ? [{ label, fill: COLOURS.text, colour: tone }] : []));
  const shapes = [
    box(area, tone, RADIUS),
    box(space.rest, GROUND, RADIUS - EDGE),
    icon(heading.left(titleSize, 16), ICONS.warning, titleSize, COLOURS.text),
    ...chips(ui, heading, "right", marks),
    text(heading.rest, alerts.kinds[alert.kind], titleSize, COLOURS.text, BOLD),
  ];
  return { shapes, body: inset(space.rest, PADDING, PADDING - EDGE) };
}
