import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import type { Decoding } from "../ports/decoder.ts";
import { causeOf } from "../ports/system-error.ts";
import { FrameReader } from "./frame-reader.ts";
import { argumentsOf, type Recipe } from "./recipe.ts";
import { SLEEP_IS_VISIBLE, sleepState } from "./sleep-state.ts";

/** In milliseconds without a frame. */
export interface Patience {
  /** Until the decoder is taken to need more, on a system that does not show whether it is asleep. */
  readonly quietMs: number;
  /** Until it is taken to have hung. */
  readonly hungMs: number;
}

const LOOK_MS = 8;
/** It must be found in the same sleep this many times. */
const SLEEPING_LOOKS = 2;
/** A decoder that takes this many units and gives nothing is no better than one that has hung. */
const MOST_SWALLOWED = 300;
const LONGEST_LINE = 4096;
/** It logs this once it has read the first frame. */
const STARTED = "Stream mapping:";
const COMPLAINT = /\[(?:error|fatal|panic)\] (.*)/;

const running = new Set<ChildProcessWithoutNullStreams>();
// If this process is killed outright, they end as their pipes close.
process.on("exit", () => running.forEach((child) => child.kill("SIGKILL")));

/** One run of FFmpeg. */
export class FfmpegDecoding<Frame> implements Decoding<Frame> {
  /** Is called if it fails without having given a frame. */
  onFalseStart: (() => void) | undefined;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly reader = new FrameReader<Frame>();
  private written = 0;
  private writtenAtLastFrame = 0;
  private started = false;
  private ended = false;
  private outcome: "done" | Error | undefined;
  private unfinishedLine = "";
  private complaint: string | undefined;
  /** How often it has said or written something. */
  private activity = 0;
  private wake: (() => void) | undefined;

  constructor(
    program: string,
    private readonly recipe: Recipe<Frame>,
    private readonly patience: Patience,
  ) {
    // In a process group of its own, Ctrl-C does not reach it, and so it can finish the last frames.
    const child = spawn(program, argumentsOf(recipe), {
      detached: process.platform !== "win32",
      windowsHide: true,
      env: { ...process.env, AV_LOG_FORCE_NOCOLOR: "1", FFREPORT: undefined },
    });
    this.child = child;
    running.add(child);
    child.on("error", (error) => this.stop(new Error(`FFmpeg cannot be run: ${causeOf(error)}`)));
    child.on("close", (code, signal) => this.exited(code, signal));
    // A broken pipe is reported by the exit that follows it.
    child.stdin.on("error", () => undefined);
    child.stdout.on("data", (chunk: Buffer) => {
      this.reader.push(chunk);
      this.heard();
    });
    child.stderr.setEncoding("latin1").on("data", (text: string) => this.readLog(text));
    child.stdin.write(recipe.layout.header);
  }

  get ready(): boolean {
    return this.reader.frames.length > 0;
  }

  write(unit: Uint8Array): void {
    const { stdin } = this.child;
    this.written++;
    stdin.cork();
    stdin.write(this.recipe.layout.frameHeader(unit.length));
    stdin.write(unit);
    stdin.uncork();
  }

  end(): void {
    this.ended = true;
    this.child.stdin.end();
  }

  async read(): Promise<Frame | undefined> {
    if (!this.ready && !this.outcome) await this.wait();
    const frame = this.reader.frames.shift();
    this.throttle();
    if (frame !== undefined) {
      this.writtenAtLastFrame = this.written;
      return frame;
    }
    if (this.written - this.writtenAtLastFrame > MOST_SWALLOWED) this.stop(new Error("FFmpeg gives no frames"));
    if (!(this.outcome instanceof Error)) return undefined;
    if (this.writtenAtLastFrame === 0) this.onFalseStart?.();
    throw this.outcome;
  }

  recycle(buffer: ArrayBuffer): void {
    this.reader.recycle(buffer);
  }

  close(): void {
    this.reader.frames.length = 0;
    this.stop("done");
  }

  /** Until there is a frame or an outcome, or it needs more. Time is counted in looks, which stop when we are stopped. */
  private wait(): Promise<void> {
    const { quietMs, hungMs } = this.patience;
    const enough = SLEEP_IS_VISIBLE ? SLEEPING_LOOKS : quietMs / LOOK_MS;
    let looks = 0;
    let sameLooks = 0;
    let lastRest: string | undefined;
    return new Promise((resolve) => {
      const timer = setInterval(() => {
        const rest = this.rest();
        sameLooks = rest !== undefined && rest === lastRest ? sameLooks + 1 : 1;
        lastRest = rest;
        if (sameLooks >= enough) this.wake?.();
        else if (++looks * LOOK_MS > hungMs) this.stop(new Error("FFmpeg has hung"));
      }, LOOK_MS);
      this.wake = () => {
        this.wake = undefined;
        clearInterval(timer);
        resolve();
      };
    });
  }

  /** Undefined if it has work to do, and otherwise a mark that changes whenever it has done some. */
  private rest(): string | undefined {
    const { pid = 0, stdin } = this.child;
    if (!this.started || this.ended || this.reader.midFrame || stdin.writableLength > 0) return undefined;
    const sleep = SLEEP_IS_VISIBLE ? sleepState(pid) : "";
    return sleep === undefined ? undefined : `${this.activity} ${sleep}`;
  }

  private readLog(text: string): void {
    const lines = (this.unfinishedLine + text).split("\n");
    this.unfinishedLine = lines.pop()?.slice(0, LONGEST_LINE) ?? "";
    try {
      for (const line of lines) {
        const announcement = this.recipe.readLine(line);
        if (announcement) this.reader.announce(announcement);
        this.started ||= line.includes(STARTED);
        this.complaint = announcement ? undefined : (COMPLAINT.exec(line)?.[1]?.trim() ?? this.complaint);
      }
    } catch (error) {
      this.stop(new Error(causeOf(error)));
    }
    this.heard();
  }

  private heard(): void {
    this.activity++;
    this.throttle();
    if (this.ready) this.wake?.();
  }

  private throttle(): void {
    const { frames, awaitsAnnouncement } = this.reader;
    if (frames.length >= this.recipe.capacity || awaitsAnnouncement) this.child.stdout.pause();
    else this.child.stdout.resume();
  }

  private exited(code: number | null, signal: NodeJS.Signals | null): void {
    if (code === 0 && this.ended) return this.stop("done");
    const how = signal ? `was ended by ${signal}` : `stopped (${this.complaint ?? `exit status ${code ?? "unknown"}`})`;
    this.stop(new Error(`FFmpeg ${how}`));
  }

  private stop(outcome: "done" | Error): void {
    const { child } = this;
    this.outcome ??= outcome;
    running.delete(child);
    child.kill("SIGKILL");
    for (const pipe of [child.stdin, child.stdout, child.stderr]) pipe.destroy();
    this.wake?.();
  }
}
