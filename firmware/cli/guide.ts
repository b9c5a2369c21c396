import { listSchedules } from "../runtime/information/schedules.ts";
import { isoTime } from "../signalling/dvb/time.ts";
import { formatSchedules, type Schedule } from "../signalling/export/xmltv.ts";
import { inColumns } from "./support/columns.ts";
import { listingsJson } from "./support/listings-json.ts";
import { counted, printable, warn } from "./support/messages.ts";
import { readMultiplexes } from "./support/multiplexes.ts";
import type { InputOptions } from "./support/sources.ts";

export interface GuideOptions extends InputOptions {
  readonly json?: boolean;
  readonly xmltv?: boolean;
}

function scheduleText({ service: { number, name, serviceId }, events }: Schedule): string {
  const rows = events.map(({ start, duration, title }) => [
    `  ${isoTime(start).slice(0, 16).replace("T", " ")} UTC`,
    (duration === undefined ? "" : `${Math.round(duration / 60)} min`).padStart(7),
    title,
  ]);
  return `${printable([number, name, `(service ${serviceId})`].filter(Boolean).join(" "))}\n${inColumns(rows)}`;
}

function eventRecords({ service, events }: Schedule): object[] {
  return events.map((event) => ({ ...event, start: isoTime(event.start), serviceName: service.name }));
}

export async function guide(names: readonly string[], options: GuideOptions): Promise<void> {
  const multiplexes = await readMultiplexes(names, "events", options);
  const announced = multiplexes.map(({ services, information }) => ({
    services,
    otherServices: information.otherServices,
    events: information.listEvents(),
    country: information.region.country,
  }));
  const schedules = listSchedules(announced);
  const filled = schedules.filter(({ events }) => events.length > 0);
  if (filled.length === 0) warn("no programmes found");
  const british = new Set(announced.flatMap(({ country, events }) => (country === "GB" ? events : [])));
  const untitled = filled.flatMap(({ events }) => events).filter((event) => event.title === "" && british.has(event));
  if (untitled.length > 0) {
    warn(
      `no title for ${counted(untitled.length, "programme")}: the compressed text of Freeview HD and Freesat is not read`,
    );
  }
  if (options.xmltv) process.stdout.write(formatSchedules(schedules));
  else if (options.json) console.log(listingsJson({ events: filled.flatMap(eventRecords) }));
  else if (filled.length > 0) console.log(filled.map(scheduleText).join("\n\n"));
}
