// From 13-segment I/Q to a 1080i picture with 5.1 sound: the real `watch`, in real time, with all its threads on one core.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { WebSocket } from "ws";
import { decodeImageHeader, IMAGE_HEADER_BYTES, SCREEN_PATH, SOCKET_PATH } from "../../hal/browser/protocol.ts";
import { rooftop, startWatch } from "../support/cli.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { HD_VIDEO, makeInputs, noise } from "./decoders.ts";
import type { Benchmark } from "./measure.ts";

const SECONDS = { warmUp: 8, measured: 30, signal: 44 };
const FIELDS_PER_SECOND = 60000 / 1001;
const MOST_MEGABYTES = 384;
const AIR = "--layer 13:64QAM:3/4:2 --cn 27 --echo 100:-3 --offset 45k --ppm 20 --format ci8";

/** The 1080i stream and 5.1 sound fill the 18.26 Mbit/s of the layer. */
function makeSignal(scratch): string {
  const [stream, signal] = [scratch("chain.m2t"), scratch("chain.sigmf-meta")];
  ffmpeg(
    "-stream_loop -1 -i",
    [makeInputs(scratch("hd"), HD_VIDEO, 40).short],
    `${noise(6)}[sound] -map 0:v -map [sound] -c:v copy -c:a aac -b:a 384k -t ${SECONDS.signal} -muxrate 18.2M -f mpegts`,
    [stream],
  );
  const { status, stderr } = rooftop(["transmit", stream, ...AIR.split(" "), "-o", signal]);
  if (status !== 0) throw new Error(stderr);
  return signal;
}

/** Stands in for the page, and notes when each field and each block of 5.1 sound is due, if it was sent in time. */
async function connectPage(url: string) {
  const origin = new URL(url).origin;
  const page = { now: 0, fields: [], sounds: [], close: () => (socket.terminate(), screen.destroy()) };
  const socket = new WebSocket(origin.replace("http", "ws") + SOCKET_PATH, { origin });
  let sound;
  socket.on("message", (data: Buffer, binary) => {
    if (!binary) sound = JSON.parse(data.toString());
    else if (sound.channels === 6 && sound.sent <= sound.at)
      page.sounds.push({ at: sound.at, seconds: data.length / (2 * sound.channels * sound.sampleRate) });
  });
  await once(socket, "open");
  socket.send(JSON.stringify({ type: "speakers", channels: 6 }));

  const [screen] = await once(request(origin + SCREEN_PATH, { method: "POST", headers: { origin } }).end(), "response");
  let [header, toSkip] = [Buffer.alloc(0), 0];
  screen.on("data", (bytes: Buffer) => {
    while (toSkip < bytes.length) {
      const part = bytes.subarray(toSkip, toSkip + IMAGE_HEADER_BYTES - header.length);
      header = Buffer.concat([header, part]);
      toSkip += part.length;
      if (header.length < IMAGE_HEADER_BYTES) break;
      const image = decodeImageHeader(Uint8Array.from(header).buffer);
      if (image.kind !== "overlay" && image.sent <= image.at) page.fields.push(image.at);
      [page.now, header, toSkip] = [image.sent, Buffer.alloc(0), toSkip + image.bytes];
    }
    toSkip -= bytes.length;
  });
  return page;
}

function cpuSeconds(pid: number) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13);
  return (Number(user) + Number(system)) / 100;
}

export const chain: Benchmark = async function* (scratch) {
  mkdirSync(scratch("state"));
  writeFileSync(scratch("state/settings.json"), JSON.stringify({ version: 2, soundOutput: "5.1" }));
  const watch = await startWatch(makeSignal(scratch), "--state", scratch("state"), "--no-set-up");
  try {
    execFileSync("taskset", ["--all-tasks", "--cpu-list", "--pid", "0", String(watch.pid)]);
    const page = await connectPage(watch.url);
    await sleep(1000 * SECONDS.warmUp);
    const [from, cpuBefore] = [page.now, cpuSeconds(watch.pid)];
    await sleep(1000 * SECONDS.measured);
    const cpu = cpuSeconds(watch.pid) - cpuBefore;
    await sleep(1000);
    const megabytes =
      (1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${watch.pid}/status`, "utf8"))[1])) / 1e6;
    page.close();

    const counts = (at: number) => at >= from && at < from + SECONDS.measured;
    const fields = page.fields.filter(counts).length / SECONDS.measured;
    const heard = page.sounds.reduce((total, { at, seconds }) => total + (counts(at) ? seconds : 0), 0);
    const row = (work: string, against: string, ratio: number, wanted: string, detail: string) => ({
      work,
      against,
      ratio,
      wanted,
      detail,
    });
    yield row(
      "I/Q to 1080i with 5.1 sound, on one core",
      "that core",
      cpu / SECONDS.measured,
      "under 1",
      `${cpu.toFixed(1)} s in ${SECONDS.measured}`,
    );
    yield row("  fields shown in time", "those sent", fields / FIELDS_PER_SECOND, "1", `${fields.toFixed(2)} a second`);
    yield row("  sound played in time", "that sent", heard / SECONDS.measured, "1", `${heard.toFixed(2)} s`);
    yield row(
      "  peak memory",
      `${MOST_MEGABYTES} MB`,
      megabytes / MOST_MEGABYTES,
      "under 1",
      `${megabytes.toFixed(0)} MB`,
    );
  } finally {
    await watch.stop();
  }
};
