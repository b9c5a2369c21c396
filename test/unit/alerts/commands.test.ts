import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createTcpServer } from "node:net";
import { promisify } from "node:util";
import { Aedes } from "aedes";
import { beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { cableAlert, Stream } from "../../support/alert-streams.ts";
import { readPng, ROOFTOP, rooftop, startWatch } from "../../support/cli.ts";
import { scratchFolder } from "../../support/scratch.ts";

const scratch = scratchFolder();
const RED = [211, 23, 31];
const FRAME = 0.231336;
const linesOf = (stdout: string) =>
  stdout
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const run = (...args: string[]) => promisify(execFile)(process.execPath, [ROOFTOP, ...args]);

function transmit(name: string, options: string) {
  const { status, stderr } = rooftop(["transmit", "station:", "-o", scratch(name), ...options.split(/\s+/)]);
  expect([status, stderr.replace(/.*of the signal's band\n/, "")]).toEqual([0, ""]);
  return scratch(name);
}

describe("transmit and alerts", () => {
  let narrow: string;
  beforeAll(() => {
    narrow = transmit(
      "narrow.sigmf-meta",
      `--duration 0.1 --rate 1.024M --cn 0 --broadcaster 12
       --warning Earthquake:from=0.5:to=1.5:areas=iwate,宮城:epicentre=-38.1,-142.9,24:id=7:origin=-3
       --warning earthquake:from=1.5:to=2:id=7:cancel
       --warning earthquake:from=2.5:to=3:areas=hokkaido-east:test:elsewhere`,
    );
  });

  it("end quietly when the reader of the warnings goes away", async () => {
    const child = spawn(process.execPath, [ROOFTOP, "alerts", narrow]);
    const exit = once(child, "exit");
    child.stdout.destroy();
    expect([(await child.stderr.toArray()).join(""), (await exit)[0]]).toEqual(["", 0]);
  });

  it("carry every part of an earthquake warning, in a signal that gives no packets", () => {
    const { status, stdout } = rooftop(["alerts", narrow, "--json"]);
    const alerts = linesOf(stdout);
    expect([status, alerts.map(({ at, state }) => `${Math.round(at / FRAME)} ${state}`)]).toEqual([
      0,
      ["4 start", "5 update", "8 cancel", "10 end", "12 start", "14 end"],
    ]);
    expect(alerts[1]).toMatchObject({
      kind: "earthquake",
      test: false,
      areas: ["Iwate", "Miyagi"],
      epicentre: { latitude: -38.1, longitude: -142.9, depth: 24 },
      earthquakes: [{ warningId: 7, origin: expect.closeTo(-2.5, 0) }],
      broadcasterId: 12,
    });
    expect(alerts[4]).toMatchObject({ test: true, local: false, areas: ["Hokkaido East"] });
  });

  it("tell of it in words, from a pipe", () => {
    const samples = readFileSync(narrow.replace("meta", "data"));
    const lines = rooftop(["alerts", "-", "--format", "ci16", "--rate", "1.024M"], samples).stdout.split("\n");
    expect(lines[1]).toMatch(
      /^ +1\.15\d s {2}Earthquake warning is updated: Iwate, Miyagi; warning 7 at 38.1 S 142.9 W, 24 km deep, 3 s ago$/,
    );
    expect(lines[4]).toMatch(/TEST: Earthquake warning starts: Hokkaido East; not in this/);
  });

  it("and snapshot agree on the second at which it is shown", async () => {
    const band = async (at: string) => {
      const { status, stderr } = rooftop([
        "snapshot",
        narrow,
        "--at",
        at,
        "--keys",
        "power@0.1",
        "-o",
        scratch("screen.png"),
      ]);
      expect([status, stderr]).toEqual([0, expect.stringContaining("but its warnings can")]);
      return (await readPng(scratch("screen.png"))).pixel(800, 90);
    };
    expect(await band("0.9")).not.toEqual(RED);
    expect(await band("0.95")).toEqual(RED);
  });

  it("carry an emergency broadcast in the PMT, with the alarm flag, and leave the packets whole", () => {
    const areas = Array.from({ length: 100 }, (_, code) => code + 1);
    const recording = transmit(
      "emergency.sigmf-meta",
      `--duration 2 --mode 1 --layer 13:QPSK:7/8:0 --format ci8 --warning emergency:from=1:to=1.6:areas=Tokyo,${areas}:class=2:service=2`,
    );
    const alerts = linesOf(rooftop(["alerts", recording, "--json"]).stdout);
    expect(alerts.map(({ kind, state }) => `${kind} ${state}`).sort()).toEqual([
      "alarm end",
      "alarm start",
      "emergency end",
      "emergency start",
    ]);
    const [start, end] = alerts.filter(({ kind }) => kind === "emergency");
    expect(start).toMatchObject({
      serviceId: 2,
      signalClass: 2,
      areaCodes: [0xaac, ...areas],
      at: expect.closeTo(1.2, 0.4),
    });
    expect(end.at).toBeCloseTo(1.8, 0.4);
    const { counters } = JSON.parse(rooftop(["inspect", recording, "--json"]).stdout);
    expect(counters).toMatchObject({ continuityErrors: 0, crcErrors: 0, sectionErrors: 0 });
  });

  it.each([
    ["flood", 2, "Start with earthquake"],
    ["earthquake:areas=Atlantis", 2, "There is no area Atlantis"],
    ["earthquake:size=9", 2, 'has no "size"'],
    ["earthquake:test=no", 2, "takes no value"],
    ["earthquake:epicentre=38,142", 2, "LATITUDE,LONGITUDE,KM"],
    ["alarm:from=2:to=1", 2, "later than"],
    ["earthquake --warning earthquake", 2, "two earthquakes have the id 1"],
    ["earthquake --warning earthquake:id=2:test", 2, "a test and a real warning"],
    ["earthquake --warning earthquake:id=2 --warning earthquake:id=3", 2, "only two"],
    ["emergency:service=99", 1, "no service 99"],
  ])("refuse --warning %s", (warning, code, message) => {
    const { status, stderr } = rooftop([
      "transmit",
      "station:",
      "-o",
      scratch("none.cu8"),
      "--warning",
      ...warning.split(" "),
    ]);
    expect([status, stderr]).toEqual([code, expect.stringContaining(message)]);
  });
});

describe("alerts", () => {
  const stream = scratch("alert.m2t");
  beforeAll(() => {
    const alert = cableAlert({ remaining: 1, text: "Run\u001b[2J\u009b now" });
    writeFileSync(stream, new Stream().run(0.5, []).run(2, [alert]).bytes);
  });

  async function listening(server) {
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    return server.address().port;
  }

  /** A webhook that answers with each of `statuses` in turn, and then with 204. */
  async function webhook(...statuses: number[]) {
    const posts = [];
    const server = createServer(async (request, response) => {
      const alert = JSON.parse(Buffer.concat(await request.toArray()).toString());
      posts.push({ path: request.url, authorization: request.headers.authorization, ...alert });
      response.writeHead(statuses.shift() ?? 204, { location: "/elsewhere" }).end();
    });
    return { posts, host: `127.0.0.1:${await listening(server)}` };
  }

  it("keeps control codes off the terminal, and says when there is nothing", () => {
    expect(rooftop(["alerts", stream]).stdout).toMatch(/^[^\p{Cc}]*Run[^\p{Cc}]*now\n[^\p{Cc}]*ends\n$/u);
    const quiet = rooftop(["alerts", "-"], new Stream().run(1, []).bytes);
    expect([quiet.status, quiet.stdout, quiet.stderr]).toEqual([0, "", "No warnings.\n"]);
    expect(rooftop(["alerts", "-"], Buffer.from("not a stream")).status).toBe(1);
  });

  it("posts to a webhook in order, and tries again after a failure", async () => {
    const { posts, host } = await webhook(503);
    const { stderr } = await run("alerts", stream, "--webhook", `http://me:secret@${host}/hook?key=secret`);
    expect(posts.map(({ state }) => state)).toEqual(["start", "start", "end"]);
    expect(posts[2]).toMatchObject({
      path: "/hook?key=secret",
      authorization: `Basic ${btoa("me:secret")}`,
      kind: "eas",
      time: expect.stringMatching(/^20.*Z$/),
    });
    expect(stderr).toBe(`rooftop: cannot post an alert to ${host}: it answered with status 503\n`);
  });

  it("follows no redirection, and does not try a refusal again", async () => {
    const { posts, host } = await webhook(307, 404);
    await run("alerts", stream, "--webhook", `http://${host}/`);
    expect(posts.map(({ path, state }) => `${path} ${state}`)).toEqual(["/ start", "/ end"]);
  });

  it("and watch publish to an MQTT broker, whatever a dead webhook does", async () => {
    const published = [];
    const broker = await Aedes.createBroker({
      authenticate: (_, name, password, done) => done(null, `${name}:${password}` === "me:a/b"),
    });
    onTestFinished(() => broker.close());
    broker.on(
      "publish",
      ({ topic, qos, retain, payload }, client) =>
        client && published.push({ topic, qos, retain, ...JSON.parse(payload) }),
    );
    const url = `mqtt://me:a%2Fb@127.0.0.1:${await listening(createTcpServer(broker.handle))}`;
    const silent = await listening(createTcpServer((socket) => socket.resume().on("error", () => undefined)));

    const { stderr } = await run("alerts", stream, "--mqtt", url, "--webhook", `http://127.0.0.1:${silent}/`);
    expect(published).toMatchObject(
      ["start", "end"].map((state) => ({ topic: "rooftop/alerts", qos: 1, retain: false, state })),
    );
    expect(stderr).toContain(`not all alerts were delivered to 127.0.0.1:${silent}`);

    const recording = transmit("short.sigmf-meta", "--duration 0.1 --rate 1.024M --warning earthquake:areas=Tokyo");
    const box = await startWatch(recording, "--mqtt", `${url}/home/tv`);
    await vi.waitFor(
      () => expect(published[2]).toMatchObject({ topic: "home/tv", kind: "earthquake", areas: ["Tokyo"] }),
      20_000,
    );
    expect(await box.stop()).toBe(0);
  });

  it.each([
    "--webhook ftp://localhost/",
    "--webhook localhost",
    "--mqtt mqtt://localhost/a/#",
    "--mqtt mqtt://localhost/%ff",
  ])("refuses %s", (option) => {
    expect(rooftop(["alerts", stream, ...option.split(" ")]).status).toBe(2);
  });
});
