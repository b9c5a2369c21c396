import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { describe, expect, it } from "vitest";
import { ROOFTOP, rooftop } from "../../support/cli.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { ascii, descriptor, eit, event, network, pat, pmt, sdt, streamOf, title } from "../../support/si.ts";

const path = scratchFolder();
const stored = (state: string) => JSON.parse(readFileSync(path(`${state}/channels.json`), "utf8"));
const scan = (state: string, ...sources: string[]) => rooftop(["scan", ...sources, "--state", path(state)]);

function recording(name: string, sections) {
  writeFileSync(path(name), streamOf(sections));
  return path(name);
}

const ONE = sdt(ascii("One"));
const BOTH = [
  pat([
    [1, 0x100],
    [2, 0x200],
  ]),
  ONE,
];

describe("scan --state", () => {
  it("stores a recording by its absolute path, with its NIT's frequency and its PIDs", () => {
    const delivery = descriptor(0x5a, 0x02, 0xd3, 0x44, 0x40, 0x1f, 0x82, 0x02, 0xff, 0xff, 0xff, 0xff);
    const streams = pmt(0x100, 1, [
      [0x1b, 101],
      [3, 102, descriptor(0x0a, ...ascii("deu"), 0)],
      [0x81, 103],
    ]);
    const file = recording("a.m2t", [pat([[1, 0x100]]), streams, ONE, network(delivery)]);
    expect(scan("paths", relative(".", file))).toMatchObject({ status: 0, stderr: "" });
    const [channel] = stored("paths").channels;
    expect(channel).toMatchObject({ id: 1, name: "One", source: file });
    expect(channel.tuning).toBeUndefined();
    expect(channel.extras).toEqual({
      DELIVERY_SYSTEM: "DVBT",
      FREQUENCY: "474000000",
      BANDWIDTH_HZ: "8000000",
      VIDEO_PID: "101",
      AUDIO_PID: "102 103",
      VDR_VPID: "101=27",
      VDR_APID: "102=deu@3;103=@106",
    });
  });

  it("keeps the viewer's wishes through a rescan, and follows a recording that was moved", () => {
    scan("again", recording("b.m2t", BOTH));
    const list = stored("again");
    list.channels[0].favourite = true;
    writeFileSync(path("again/channels.json"), JSON.stringify({ ...list, order: [2, 1] }));
    scan("again", recording("b.m2t", [sdt(ascii("Uno"))]));
    renameSync(path("b.m2t"), path("moved.m2t"));
    scan("again", path("moved.m2t"));
    expect(stored("again")).toMatchObject({
      order: [2, 1],
      channels: [
        { id: 1, name: "Uno", favourite: true, source: path("moved.m2t") },
        { id: 2, missing: true },
      ],
    });
  });

  it("marks nothing missing when it is interrupted", async () => {
    rooftop(["scan", "-", "--state", path("cut")], streamOf(BOTH));
    const child = spawn(process.execPath, [ROOFTOP, "scan", "-", "--state", path("cut")]);
    // It is more than a pipe holds, so the write ends only once the command is reading.
    const bytes = Buffer.concat(Array(4000).fill(streamOf([sdt(ascii("Uno"))])));
    await new Promise((resolve) => child.stdin.write(bytes, resolve));
    child.kill("SIGINT");
    expect((await once(child, "exit"))[0]).toBe(0);
    expect(stored("cut").channels.map(({ name, missing }) => [name, missing])).toEqual([
      ["Uno", undefined],
      [undefined, undefined],
    ]);
  });

  it("tells of a damaged list, and goes on from its good copy", () => {
    scan("damaged", recording("c.m2t", BOTH));
    writeFileSync(path("damaged/channels.json"), '{"version":1,"chan');
    const { status, stderr } = scan("damaged", recording("d.m2t", [sdt(ascii("Other"))]));
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^[^\n]*damaged.*good copy is used[^\n]*\n$/)]);
    expect(stored("damaged").channels).toHaveLength(3);
  });

  it("refuses a newer list, and a folder that cannot be made, in one line", () => {
    const file = recording("e.m2t", BOTH);
    mkdirSync(path("newer"));
    writeFileSync(path("newer/channels.json"), '{"version":99,"channels":[]}');
    expect(scan("newer", file)).toMatchObject({ status: 1, stderr: expect.stringMatching(/^.*newer version.*\n$/) });
    expect(stored("newer")).toEqual({ version: 99, channels: [] });
    expect(scan("e.m2t/state", file)).toMatchObject({ status: 1, stderr: expect.stringMatching(/^.*cannot.*\n$/) });
  });

  it("trusts the frequency that it locked on over the NIT's, and takes the stronger transmitter's guide", () => {
    const mainTransmitter = network(descriptor(0xfa, 0xaa, 0xca, 0x0f, 0x3c));
    const files = (
      [
        ["Weak", "22"],
        ["Strong", "32"],
      ] as const
    ).map(([name, noise]) => {
      const sections = [ONE, mainTransmitter, eit(0x4e, [event(1, title(name))])];
      const file = path(`${name}.sigmf-meta`);
      writeFileSync(path("relay.m2t"), Buffer.concat(Array(200).fill(streamOf(sections))));
      expect(rooftop(["transmit", path("relay.m2t"), "--cn", noise, "-o", file]).status).toBe(0);
      const metadata = JSON.parse(readFileSync(file, "utf8"));
      metadata.captures[0]["core:frequency"] = 473142857;
      writeFileSync(file, JSON.stringify(metadata));
      return file;
    });
    scan("relay", files[1]);
    expect(stored("relay").channels).toMatchObject([{ extras: { FREQUENCY: "473142857" } }]);
    expect(JSON.parse(rooftop(["guide", ...files, "--json"]).stdout).events).toMatchObject([{ title: "Strong" }]);
  }, 60_000);

  it("takes a SigMF recording with endings in capitals as one, and never writes over it", () => {
    mkdirSync(path("capitals"));
    writeFileSync(path("loud.m2t"), Buffer.concat(Array(200).fill(streamOf([ONE]))));
    rooftop(["transmit", path("loud.m2t"), "--sub-channel", "22", "-o", path("loud.sigmf-meta")]);
    const [meta, data] = ["meta", "data"].map((part) => {
      const name = path(`capitals/A.SIGMF-${part.toUpperCase()}`);
      renameSync(path(`loud.sigmf-${part}`), name);
      return name;
    });
    expect(rooftop(["demod", meta, "-o", data])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("source"),
    });
    scan("shouted", path("capitals"), data);
    expect(stored("shouted").channels).toMatchObject([{ name: "One", source: meta }]);
  });

  it("keeps the stronger of two I/Q recordings, with the frequency that it was made at", () => {
    mkdirSync(path("band"));
    writeFileSync(path("sent.m2t"), Buffer.concat(Array(500).fill(streamOf([ONE]))));
    for (const [name, noise, frequency] of [
      ["a", "22", 473142857],
      ["b", "32", 557142857],
    ] as const) {
      const file = path(`band/${name}.sigmf-meta`);
      expect(rooftop(["transmit", path("sent.m2t"), "--cn", noise, "-o", file]).status).toBe(0);
      const metadata = JSON.parse(readFileSync(file, "utf8"));
      metadata.captures[0]["core:frequency"] = frequency;
      writeFileSync(file, JSON.stringify(metadata));
    }
    const { services } = JSON.parse(scan("air", path("band"), "--json").stdout);
    scan("air", path("band/a"));
    const { channels } = stored("air");
    expect(channels).toMatchObject([{ name: "One" }]);
    expect(channels[0].extras).toMatchObject({ DELIVERY_SYSTEM: "ISDBT", FREQUENCY: "557142857" });
    expect(new Set([...services, ...channels].map(({ source }) => source))).toEqual(
      new Set([path("band/b.sigmf-meta")]),
    );
  }, 60_000);
});

describe("scan", () => {
  it("lists and stores unrelated stations that share every id, and two transmitters of one once", () => {
    const files = ["North", "South", "North"].map((name, index) => recording(`ids-${index}.m2t`, [sdt(ascii(name))]));
    const { services } = JSON.parse(scan("ids", ...files, "--json").stdout);
    expect(services).toMatchObject([{ name: "North" }, { name: "South" }]);
    expect(stored("ids").channels).toMatchObject([{ name: "North" }, { name: "South" }]);
  });

  it.each([
    ["a reserved PID", 0x1f],
    ["the PID of the SDT", 0x11],
  ])("finds a PMT on %s", (_, pid) => {
    const file = recording("pid.m2t", [pat([[1, pid]]), pmt(pid, 1, [[3, 102]]), sdt(ascii("One"), { type: 2 })]);
    scan(`pid-${pid}`, file);
    expect(stored(`pid-${pid}`).channels).toMatchObject([{ name: "One", extras: { AUDIO_PID: "102" } }]);
  });
});

describe("guide", () => {
  const station = (file: string, name: string, programme: string) =>
    recording(file, [sdt(ascii(name)), eit(0x4e, [event(1, title(programme))])]);

  it("keeps apart unrelated stations that share every id, and joins two transmitters of one", () => {
    const files = [
      station("1.m2t", "North", "News"),
      station("2.m2t", "South", "Film"),
      station("3.m2t", "North", "News"),
    ];
    const { events } = JSON.parse(rooftop(["guide", ...files, "--json"]).stdout);
    expect(events.map(({ serviceName, title }) => `${serviceName} ${title}`)).toEqual(["North News", "South Film"]);
    expect(
      rooftop(["guide", ...files, "--xmltv"])
        .stdout.match(/[\d.]+rooftop|North|South|News|Film/g)
        .join(" "),
    ).toBe("1.7.9.rooftop North 2.1.7.9.rooftop South 1.7.9.rooftop News 2.1.7.9.rooftop Film");
  });

  it("believes a station's own multiplex over another's word for the same time", () => {
    const other = [sdt(ascii("Own"), { stream: 8 }), eit(0x4f, [event(1, title("Stale"))])];
    const files = [recording("0.m2t", other), station("1.m2t", "North", "News")];
    expect(JSON.parse(rooftop(["guide", ...files, "--json"]).stdout).events).toMatchObject([{ title: "News" }]);
  });

  it("gives what another multiplex announces to the station that it names", () => {
    const other = [
      sdt(ascii("Own"), { stream: 8 }),
      sdt(ascii("South"), { tableId: 0x46 }),
      eit(0x4f, [event(2, title("Quiz"), [0xc0, 0x79, 0x15, 0, 0])]),
    ];
    const files = [recording("0.m2t", other), station("1.m2t", "North", "News"), station("2.m2t", "South", "Film")];
    const { events } = JSON.parse(rooftop(["guide", ...files, "--json"]).stdout);
    expect(events.find(({ title }) => title === "Quiz").serviceName).toBe("South");
  });
});
