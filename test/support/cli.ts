import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { createCanvas, loadImage } from "@napi-rs/canvas";

export const ROOFTOP = resolve("dist/rooftop.js");

/** Runs the built command to its end. `output` is its standard output as bytes. */
export function rooftop(args: string[], input?: Uint8Array) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [ROOFTOP, ...args], { input, maxBuffer: 2 ** 31 });
  return {
    status,
    output: stdout,
    get stdout() {
      return stdout.toString();
    },
    stderr: stderr.toString(),
  };
}

/** Starts `rooftop watch` on a free port, and waits for its URL. */
export async function startWatch(...args: string[]) {
  const child = spawn(process.execPath, [ROOFTOP, "watch", "--no-open", "--port", "0", ...args], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exit = once(child, "exit");
  const [line] = await Promise.race([
    once(child.stdout, "data"),
    exit.then(() => Promise.reject(new Error("watch ended at once"))),
  ]);
  return {
    url: line.toString().trim(),
    pid: child.pid,
    async stop() {
      child.kill("SIGINT");
      return (await exit)[0];
    },
  };
}

export async function readPng(path: string | Buffer) {
  const image = await loadImage(path);
  const { width, height } = image;
  const context = createCanvas(width, height).getContext("2d");
  context.drawImage(image, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  return {
    width,
    height,
    data,
    pixel: (x: number, y: number) => [...data.subarray((y * width + x) * 4, (y * width + x) * 4 + 3)],
  };
}

export function parseY4m(bytes: Buffer) {
  const start = bytes.indexOf("\n") + 1;
  const header = bytes.toString("latin1", 0, start - 1);
  const [width, height] = /W(\d+) H(\d+)/.exec(header).slice(1).map(Number);
  const step = "FRAME\n".length + width * height + 2 * Math.ceil(width / 2) * Math.ceil(height / 2);
  if ((bytes.length - start) % step !== 0) throw new Error("The file does not hold whole frames.");
  const frames = Array.from({ length: (bytes.length - start) / step }, (_, index) =>
    bytes.subarray(start + index * step + 6, start + (index + 1) * step),
  );
  return { header, frames };
}

export const asSamples = (bytes: Uint8Array) => new Int16Array(Uint8Array.from(bytes).buffer);

export function parseWav(bytes: Buffer) {
  const data = bytes.indexOf("data") + 8;
  return {
    channels: bytes.readUInt16LE(22),
    sampleRate: bytes.readUInt32LE(24),
    statedBytes: bytes.readUInt32LE(data - 4),
    samples: asSamples(bytes.subarray(data)),
  };
}
