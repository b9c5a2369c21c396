// The value of `transmit --warning`: a kind, and then NAME or NAME=VALUE after each colon.
import { InvalidArgumentError } from "commander";
import { AREAS, CODED_AREAS } from "../../../app/api.ts";
import type { Cue, EarthquakeCue } from "../../station/warnings/script.ts";
import { integerIn, parseSeconds, within } from "../support/arguments.ts";

const FIELDS: Readonly<Record<Cue["kind"], readonly string[]>> = {
  earthquake: ["from", "to", "areas", "epicentre", "origin", "id", "test", "elsewhere", "cancel"],
  emergency: ["from", "to", "areas", "class", "service"],
  alarm: ["from", "to"],
};
/** As many as one descriptor holds. */
const MOST_AREA_CODES = 125;

const plain = (name: string): string => name.toLowerCase().replace(/[\s_-]+/g, "");
const isCalled = (wanted: string, { name, japanese }: { name: string; japanese: string }): boolean =>
  plain(name) === plain(wanted) || japanese === wanted.trim();

function parseArea(text: string): number {
  const area = AREAS.findIndex((known) => isCalled(text, known));
  if (area >= 0) return area;
  throw new InvalidArgumentError(`There is no area ${text}. Give ${AREAS.map(({ name }) => name).join(", ")}.`);
}

function parseAreaCode(text: string): number {
  const [code] = [...CODED_AREAS].find(([, known]) => isCalled(text, known)) ?? [];
  if (code !== undefined || /^\d/.test(text)) return code ?? integerIn(0, 0xfff)(text);
  throw new InvalidArgumentError(
    `There is no area ${text}. Give a prefecture, a wide area, Everywhere or a code such as 0x6AA.`,
  );
}

function parseEpicentre(text: string): EarthquakeCue["epicentre"] {
  const [latitude = "", longitude = "", depth, ...more] = text.split(",");
  if (depth === undefined || more.length > 0) throw new InvalidArgumentError("Give epicentre=LATITUDE,LONGITUDE,KM.");
  return {
    latitude: within(-90, 90, "a latitude")(latitude),
    longitude: within(-180, 180, "a longitude")(longitude),
    depth: integerIn(0, 1023)(depth),
  };
}

export function parseCue(text: string): Cue {
  const [name = "", ...parts] = text.split(":").map((part) => part.trim());
  const kind = (["earthquake", "emergency", "alarm"] as const).find((known) => known === name.toLowerCase());
  if (!kind)
    throw new InvalidArgumentError("Start with earthquake, emergency or alarm, as in earthquake:from=2:areas=Iwate.");
  const fields = new Map(
    parts.map((part) => part.split("=")).map(([key = "", value = ""]) => [key.toLowerCase(), value]),
  );
  const unknown = [...fields.keys()].find((key) => !FIELDS[kind].includes(key));
  if (unknown !== undefined)
    throw new InvalidArgumentError(`An ${kind} has no "${unknown}", only ${FIELDS[kind].join(", ")}.`);
  const valued = ["test", "elsewhere", "cancel"].find((key) => fields.get(key));
  if (valued) throw new InvalidArgumentError(`"${valued}" takes no value.`);
  const read = <Value>(key: string, parse: (value: string) => Value): Value | undefined => {
    const value = fields.get(key);
    return value === undefined ? undefined : parse(value);
  };

  const span = { from: read("from", parseSeconds) ?? 0, to: read("to", parseSeconds) ?? Infinity };
  if (span.to <= span.from) throw new InvalidArgumentError('"to" must be later than "from".');
  const areas = read("areas", (list) => list.split(","));
  if (kind === "alarm") return { kind, ...span };
  if (kind === "emergency") {
    const areaCodes = [...new Set((areas ?? ["Everywhere"]).map(parseAreaCode))];
    if (areaCodes.length > MOST_AREA_CODES) throw new InvalidArgumentError(`Give at most ${MOST_AREA_CODES} areas.`);
    return {
      kind,
      ...span,
      areaCodes,
      signalClass: read("class", integerIn(1, 2)) ?? 1,
      serviceId: read("service", integerIn(0, 0xffff)),
    };
  }
  return {
    kind,
    ...span,
    id: read("id", integerIn(0, 511)) ?? 1,
    areas: areas?.map(parseArea) ?? [],
    epicentre: read("epicentre", parseEpicentre),
    origin: read("origin", within(-999, 1e9, "a second of the signal")),
    test: fields.has("test"),
    local: !fields.has("elsewhere"),
    cancelled: fields.has("cancel"),
  };
}
