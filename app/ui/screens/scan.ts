import type { Key, Rect, Shape } from "../../api.ts";
import type { FoundService, Scanner } from "../../scan/scanner.ts";
import { dotted } from "../../text/phrases.ts";
import { page } from "../frames.ts";
import { ICONS } from "../icons.ts";
import { List } from "../list.ts";
import { FULL_SCALE_DB, GRADE_COLOURS, gradeOfMer } from "../quality.ts";
import { band, BOLD, box, centred, icon, inset, meter, RIGHT, Space, text } from "../shapes.ts";
import { COLOURS, SIZES } from "../theme.ts";
import type { Ui, View } from "../ui.ts";
import { button, emptyState, numberWidth, paragraph } from "../widgets.ts";

const ROW_HEIGHT = 52;
const STATUS_SHARE = 0.46;

function qualityMeter(area: Rect, merDb: number | undefined): Shape[] {
  return meter(area, (merDb ?? 0) / FULL_SCALE_DB, GRADE_COLOURS[gradeOfMer(merDb ?? 0)]);
}

function counter(area: Rect, count: number, label: string): Shape[] {
  const inner = inset(area, 18, 10);
  return [
    box(area, COLOURS.card, 14),
    text(band(inner, 0, 58), String(count), 48, COLOURS.text, BOLD),
    text(band(inner, 58, 30), label, SIZES.small, COLOURS.dimText),
  ];
}

/** Runs a scan, and shows how far it is and what it finds. */
export class ScanPage implements View {
  private readonly scanner: Scanner;
  private readonly list = new List();

  /** A scan that the viewer did not ask for gives way to the picture by itself. */
  constructor(
    private readonly ui: Ui,
    unasked = false,
  ) {
    this.scanner = ui.model.startScan(() => {
      if (unasked && ui.model.lineUp.everything.length > 0) ui.dismiss(this);
    });
  }

  press(key: Key): void {
    const { ui, scanner } = this;
    if (key === "up" || key === "down") this.list.turnPage(key === "up" ? -1 : 1, scanner.found.length);
    if (key !== "ok" && key !== "back") return;
    if (scanner.state === "running") return scanner.cancel();
    ui.close();
    if (key === "ok" && scanner.found.length > 0) ui.watch(ui.model.channel);
  }

  closed(): void {
    this.scanner.cancel();
  }

  draw(): Shape[] {
    const { ui, scanner } = this;
    const { scan, actions, settings } = ui.words;
    const running = scanner.state === "running";
    const heading = { icon: ICONS.aerial, title: settings.scan.label };
    const { shapes, body } = page(ui, heading, [["back", running ? actions.cancel : actions.close]]);
    const space = new Space(body);
    const { found } = scanner;
    const status = this.status(space.left(body.width * STATUS_SHARE, 32), found);
    const card = box(space.rest, COLOURS.card, 14);
    if (found.length === 0)
      return [
        ...shapes,
        ...status,
        card,
        ...emptyState(ui, space.rest, ICONS.aerial, running ? scan.nothingYet : scan.nothing),
      ];

    if (running) this.list.index = found.length - 1;
    const numbers = numberWidth(found, SIZES.body);
    const layout = { area: inset(space.rest, 12), rowHeight: ROW_HEIGHT, active: false };
    const rows = this.list.draw(found, layout, (service, row, ink) => {
      const columns = new Space(row);
      const mark = service.scrambled ? ICONS.key : service.type === "radio" && ICONS.music;
      return [
        text(columns.left(numbers, 16), service.number ?? "–", SIZES.body, ink.accent, { ...BOLD, ...RIGHT }),
        ...(service.merDb === undefined ? [] : qualityMeter(centred(columns.right(64, 12), 64, 8), service.merDb)),
        ...(mark ? [icon(columns.right(32, 4), mark, 24, ink.dim)] : []),
        text(columns.rest, ui.say.name(service), SIZES.body, ink.text),
      ];
    });
    return [...shapes, ...status, card, ...rows];
  }

  private whereabouts(): string {
    const { stop, latest } = this.scanner;
    if (!stop) return latest.failure ?? "";
    if (typeof stop.multiplex === "number") return stop.label;
    return dotted(this.ui.words.scan.channel(stop.label), `${(stop.multiplex.frequencyHz / 1e6).toFixed(3)} MHz`);
  }

  private status(area: Rect, found: readonly FoundService[]): Shape[] {
    const { ui } = this;
    const { scan, actions } = ui.words;
    const { state, index, stops, latest, stop } = this.scanner;
    const share = stops.length === 0 ? 1 : index / stops.length;
    const radios = found.filter(({ type }) => type === "radio").length;
    const space = new Space(area);
    const top = new Space(space.top(52, 8));
    const shapes = [
      ...(state === "running" ? [text(top.right(96), `${Math.round(100 * share)}%`, 30, COLOURS.dimText, RIGHT)] : []),
      text(top.rest, scan.states[state], 30, state === "failed" ? COLOURS.bad : COLOURS.text, BOLD),
      ...meter(space.top(14, 14), share, state === "finished" ? COLOURS.good : COLOURS.accent),
      ...button(space.bottom(56, 20), state === "running" ? actions.cancel : actions.done, true),
    ];
    const counters = new Space(space.bottom(112, 20));
    shapes.push(
      ...counter(counters.left((area.width - 16) / 2, 16), found.length - radios, scan.television),
      ...counter(counters.rest, radios, scan.radio),
    );
    if (stop && (typeof stop.multiplex === "object" || latest.merDb !== undefined)) {
      const bar = space.bottom(10, 4);
      const label = space.bottom(40);
      shapes.push(
        text(label, scan.quality, SIZES.small, COLOURS.dimText),
        text(
          label,
          latest.merDb === undefined ? "–" : `${latest.merDb.toFixed(1)} dB`,
          SIZES.small,
          COLOURS.text,
          RIGHT,
        ),
        ...qualityMeter(bar, latest.merDb),
      );
    }
    return [...shapes, ...paragraph(ui, space.rest, this.whereabouts(), SIZES.body, COLOURS.dimText)];
  }
}
