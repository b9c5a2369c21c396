import { Television } from "../../app/television.ts";
import { countryNames, languageNames, zoneOffsets } from "../../firmware/runtime/app/locales.ts";
import { Typesetter } from "../../firmware/runtime/screen/typesetter.ts";

export const typesetter = new Typesetter();

/** Monday, 19:10 UTC. */
export const EVENING = Date.UTC(2027, 0, 4, 19, 10) / 1000;
const HALF_HOUR = 1800;
const GENRES = ["film", "drama", "news", "show", "sport", "children", "music", "arts", "factual", "leisure"];

export const services = (count: number, multiplex = 0) =>
  Array.from({ length: count }, (_, index) => ({ multiplex, serviceId: 101 + index, name: `TV ${index + 1}` }));

/** Every channel has a programme each half hour, called after the channel and its hour in UTC. Those at 21:00 are for adults. */
function halfHours({ serviceId }, from: number, to: number) {
  const first = Math.floor(from / HALF_HOUR);
  return Array.from({ length: Math.ceil(to / HALF_HOUR) - first }, (_, index) => {
    const start = (first + index) * HALF_HOUR;
    const when = new Date(start * 1000).toISOString().slice(8, 16);
    return {
      eventId: (first + index) % 0x10000,
      start,
      end: start + HALF_HOUR,
      title: `Show ${serviceId - 100} ${when}`,
      genre: GENRES[(first + index + serviceId) % GENRES.length],
      minimumAge: when.endsWith("21:00") ? 18 : undefined,
    };
  });
}

/** The app alone, outside its sandbox, with a made-up firmware. `utc: null` leaves it without a clock. */
export function switchOn({ channels = services(12), utc = EVENING, programmes = halfHours, ...options } = {}) {
  const start = {
    type: "start",
    screen: { width: 1280, height: 720 },
    sources: ["first.m2t", "second.m2t"],
    systems: [],
    documents: {},
    resume: true,
    ...options,
  } as const;
  const television = new Television(start, {
    programmes: (keys, from, to) => keys.map((key) => programmes(key, from, to)),
    description: () => Array.from({ length: 30 }, (_, line) => `Line ${line + 1} of the story.`).join("\n"),
    search: (keys, words, from, limit) =>
      keys
        .flatMap((key, channel) =>
          programmes(key, from, from + 4 * HALF_HOUR).map((programme) => ({ channel, programme })),
        )
        .filter(({ programme }) => programme.title.toUpperCase().includes(words))
        .slice(0, limit),
    zoneOffsets,
    countryNames,
    languageNames,
    wrap: (...values) => typesetter.wrap(...values),
    measure: (texts, size) => texts.map((text) => Math.ceil(typesetter.width(text, size, "bold"))),
  });
  const commands = [];
  let now = 0;
  let wakeAt = Infinity;
  const send = (event) => {
    const answer = JSON.parse(JSON.stringify(television.handle(event, now)));
    wakeAt = answer.find(({ type }) => type === "wake")?.at ?? Infinity;
    commands.push(...answer);
  };
  const last = (...types: string[]) => commands.findLast(({ type }) => types.includes(type));
  const press = (...keys: string[]) =>
    keys.flatMap((run) => run.split(" ")).forEach((key) => send({ type: "key", key }));
  const texts = () => last("draw").shapes.filter(({ kind }) => kind === "text");
  /** What is written on the focus, which is the topmost thing in dark ink. */
  const focus = () => texts().findLast(({ colour }) => colour === "#1b1405")?.text;

  send(start);
  if (utc !== null) send({ type: "time", time: { utc, at: 0 } });
  send({
    type: "status",
    status: {
      state: "playing",
      video: { codec: "MPEG-2", lines: 1080 },
      audio: { codec: "AC-3", channels: 5, lowFrequency: true },
    },
  });
  send({ type: "channels", channels });
  return {
    send,
    last,
    press,
    focus,
    commands,
    /** Goes down to the row with this text, and presses OK. */
    choose(...labels: string[]) {
      for (const label of labels) {
        for (let tries = 0; focus() !== label; tries++) {
          if (tries > 100) throw new Error(`There is no ${label} among ${texts().map(({ text }) => text)}`);
          press("down");
        }
        press("ok");
      }
    },
    /** Wakes the app only when it has asked to be. */
    wait(seconds: number) {
      const end = now + seconds;
      while (wakeAt <= end) {
        now = wakeAt;
        send({ type: "wake" });
      }
      now = end;
    },
    tuner: () => last("tune", "probe", "listen"),
    tuned: () => last("tune").channel.serviceId - 100,
    words: () => texts().map(({ text }) => text),
    /** Switches it off, and returns what the next start would be given. */
    switchOff() {
      send({ type: "stop" });
      const stored = commands.filter(({ type }) => type === "store").map(({ document, text }) => [document, text]);
      return { ...start.documents, ...Object.fromEntries(stored) };
    },
  };
}
