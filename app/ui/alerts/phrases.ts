// Alerts in the viewer's words.
import type { Epicentre } from "../../api.ts";
import type { Ui } from "../ui.ts";

export function areaList({ say, words }: Ui, areas: readonly string[]): string {
  return areas.map((area) => say.area(area)).join(words.alerts.comma);
}

export function epicentreText({ words: { alerts } }: Ui, { latitude, longitude, depth }: Epicentre): string {
  const degrees = (value: number, sides: number): string =>
    alerts.degrees(Math.abs(value).toFixed(1), sides + Number(value < 0));
  return alerts.epicentre(degrees(latitude, 0), degrees(longitude, 2), depth);
}

/** Lines of as many areas as fit, with the viewer's own first, and a count of the rest. */
export function areaLines(ui: Ui, areas: readonly string[], size: number, width: number, most: number): string[] {
  const { home } = ui.model.settings;
  const { comma, more } = ui.words.alerts;
  const ordered = [...areas.filter((area) => area === home), ...areas.filter((area) => area !== home)];
  const names = ordered.map((area, index) => ui.say.area(area) + (index < ordered.length - 1 ? comma : ""));
  const [restWidth = 0, ...widths] = ui.measure([more(areas.length), ...names], size);
  const lines: string[] = [];
  let room = -1;
  for (const [index, name] of names.entries()) {
    const needed = widths[index] ?? 0;
    const reserved = lines.length === most && index < names.length - 1 ? restWidth : 0;
    if (needed + reserved > room) {
      if (lines.length === most) return [...lines.slice(0, -1), (lines.at(-1) ?? "") + more(names.length - index)];
      lines.push("");
      room = width;
    }
    lines[lines.length - 1] = (lines.at(-1) ?? "") + name;
    room -= needed;
  }
  return lines.map((line) => line.trimEnd());
}
