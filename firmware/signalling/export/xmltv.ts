// The programme guide as XMLTV, after xmltv.dtd.
import type { EventListing, Genre, ServiceListing } from "../listings.ts";

type ServiceIds = Pick<ServiceListing, "serviceId" | "transportStreamId" | "originalNetworkId">;

/** As EN 300 468 names them, which is what readers of XMLTV match to colour their guides. */
const CATEGORIES: Record<Genre, string> = {
  film: "Movie / Drama",
  drama: "Movie / Drama",
  news: "News / Current affairs",
  show: "Show / Game show",
  sport: "Sports",
  children: "Children's / Youth programs",
  music: "Music / Ballet / Dance",
  arts: "Arts / Culture (without music)",
  factual: "Education / Science / Factual topics",
  leisure: "Leisure hobbies",
};
const ENTITIES: Partial<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
/** What XML 1.0 forbids even as a reference, and the controls that a terminal would obey. */
const NOT_TEXT = /(?![\n\t])[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu;

/** Escaped and trimmed. Empty if there is nothing to read. */
function xmlText(text = ""): string {
  return text
    .replace(NOT_TEXT, "")
    .trim()
    .replace(/[&<>"]/g, (character) => ENTITIES[character] ?? character);
}

/** The DTD allows a line break in a description alone. */
const xmlLine = (text: string | undefined): string => xmlText(text).replace(/\s*\n\s*/g, " ");

/** In the form of a domain name, as the DTD asks. */
function channelId({ serviceId, transportStreamId, originalNetworkId }: ServiceIds): string {
  return `${serviceId}.${transportStreamId ?? "x"}.${originalNetworkId ?? "x"}.rooftop`;
}

function timestamp(seconds: number): string {
  return `${new Date(seconds * 1000).toISOString().slice(0, 19).replace(/\D/g, "")} +0000`;
}

/** XMLTV wants a language's two-letter code where it has one. */
function languageAttribute(language: string | undefined): string {
  if (!language || !/^[a-z]{3}$/i.test(language) || language.toLowerCase() === "und") return "";
  return ` lang="${new Intl.Locale(language).language}"`;
}

function formatChannel(ids: ServiceIds, service: ServiceListing | undefined): string {
  const names = [xmlLine(service?.name) || `Service ${ids.serviceId}`, xmlLine(service?.number)].filter(Boolean);
  const lines = names.map((name) => `    <display-name>${name}</display-name>`);
  return [`  <channel id="${channelId(ids)}">`, ...lines, "  </channel>"].join("\n");
}

function formatProgramme(event: EventListing): string {
  const { start, duration, genre, minimumAge } = event;
  const stop = duration === undefined ? "" : ` stop="${timestamp(start + duration)}"`;
  const language = languageAttribute(event.language);
  const title = xmlLine(event.title);
  const description = xmlText(event.description);
  return [
    `  <programme start="${timestamp(start)}"${stop} channel="${channelId(event)}">`,
    // XMLTV's own tools refuse an empty title.
    title ? `    <title${language}>${title}</title>` : '    <title lang="en">Untitled</title>',
    description && `    <desc${language}>${description}</desc>`,
    genre && `    <category lang="en">${CATEGORIES[genre]}</category>`,
    minimumAge !== undefined && `    <rating system="age"><value>${minimumAge}</value></rating>`,
    "  </programme>",
  ]
    .filter(Boolean)
    .join("\n");
}

/**
 * Channels keep the order of `services`, and each one's programmes are in order of time, in UTC. A service that has
 * no name, or that only the events know of, is called by its id.
 */
export function formatXmltv(services: readonly ServiceListing[], events: readonly EventListing[]): string {
  const channels = new Map<string, { element: string; events: EventListing[] }>();
  const channelOf = (ids: ServiceIds, service?: ServiceListing): { events: EventListing[] } => {
    const id = channelId(ids);
    const channel = channels.get(id) ?? { element: formatChannel(ids, service), events: [] };
    channels.set(id, channel);
    return channel;
  };
  for (const service of services) channelOf(service, service);
  for (const event of events) channelOf(event).events.push(event);
  const listed = [...channels.values()];
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<!DOCTYPE tv SYSTEM "xmltv.dtd">',
    '<tv generator-info-name="Rooftop">',
    ...listed.map(({ element }) => element),
    ...listed.flatMap((channel) => channel.events.sort((a, b) => a.start - b.start).map(formatProgramme)),
    "</tv>\n",
  ].join("\n");
}
