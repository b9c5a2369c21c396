import type { BoxAlert, Key, Shape, Size } from "../../../app/api.ts";
import { loadMap } from "../screen/map.ts";
import type { Screen } from "../screen/screen.ts";
import type { ChimingOutput } from "./chime.ts";
import { StandIn } from "./stand-in.ts";

/** Sees to it that alerts reach the viewer: through the app while it answers, and otherwise without it. */
export class Annunciator {
  private readonly standIn: StandIn;
  private alerts: readonly BoxAlert[] = [];
  private taken = true;
  /** For each alert in force, the causes for which it has chimed. They outlast a restart of the app. */
  private readonly chimed = new Map<number, Set<string>>();
  private drawing: { readonly shapes: readonly Shape[]; readonly width?: number } = { shapes: [] };
  private covered = false;

  /** Without `osd` nothing is drawn. */
  constructor(
    private readonly screen: Screen,
    size: Size,
    private readonly speakers: ChimingOutput,
    private readonly osd: boolean,
  ) {
    this.standIn = new StandIn(size, (...values) => screen.typesetter.wrap(...values));
  }

  /** Loads what an earthquake warning is drawn with, so that it need not wait for that. */
  prepare(): void {
    loadMap();
    for (const weight of ["regular", "bold"] as const) this.screen.typesetter.width("地震 A", 30, weight);
  }

  /** `tellApp` should lead to `takeOver` before it returns. */
  announce(alerts: readonly BoxAlert[], tellApp: () => void): void {
    this.alerts = alerts;
    for (const id of this.chimed.keys()) if (!alerts.some((alert) => alert.id === id)) this.chimed.delete(id);
    this.taken = false;
    tellApp();
    this.refresh();
  }

  /** The app has dealt with the latest alerts. */
  takeOver(): void {
    this.taken = true;
    this.refresh();
  }

  /** What it last drew may be what brought it down, and is no longer kept up to date. */
  appFailed(): void {
    this.taken = false;
    if (this.alerts.length > 0) this.drawing = { shapes: [] };
    this.refresh();
  }

  chime(id: number, cause: string): void {
    const causes = this.chimed.get(id) ?? new Set();
    if (!causes.has(cause)) this.speakers.chime();
    this.chimed.set(id, causes.add(cause));
  }

  /** The app's on-screen display. */
  draw(shapes: readonly Shape[], width: number): void {
    if (!this.covered) this.screen.draw(this.osd ? shapes : [], width);
    this.drawing = { shapes, width };
  }

  /** Returns true if the key is not for the app. */
  press(key: Key): boolean {
    const used = this.standIn.press(key);
    if (used) this.refresh();
    return used;
  }

  private refresh(): void {
    const { standIn, drawing } = this;
    standIn.show(this.taken ? [] : this.alerts);
    const own = standIn.draw();
    if (standIn.alert) this.chime(standIn.alert.id, "");
    if (this.osd && (own ?? this.covered)) this.screen.draw(own ?? drawing.shapes, own ? undefined : drawing.width);
    this.covered = own !== undefined;
  }
}
