// One connection to osmocom's rtl_tcp. The server sends a greeting ("RTL0", the tuner's type, its number of gains) and then
// cu8 samples without end.
import { connect, type Socket } from "node:net";
import { SAMPLE_BYTES } from "../ports/samples.ts";
import { causeOf, errorCode } from "../ports/system-error.ts";
import { SourceError } from "../ports/tuner.ts";

const MAGIC = Buffer.from("RTL0");
const GREETING_BYTES = 12;
/** What the server sends at a time. */
const BLOCK_BYTES = 256 * 1024;

export interface RtlTcpLimits {
  /** How long a read waits for the connection, the greeting or more samples. */
  readonly patienceMs: number;
  /** Beyond this many unread bytes, the oldest are dropped. */
  readonly backlogBytes: number;
}

export const LIMITS: RtlTcpLimits = { patienceMs: 5000, backlogBytes: 16 * 1024 * 1024 };

/** Samples are dropped until both have passed: the time drains what was queued, and the count outlasts a stall here. */
export interface Settling {
  readonly ms: number;
  /** Of whole samples. */
  readonly bytes: number;
}

/** `commands` are sent once the server has greeted. */
export class Connection {
  /** Each chunk holds whole samples, so dropping one cannot swap I and Q. */
  private readonly backlog: Uint8Array[] = [];
  private backlogBytes = 0;
  /** The start of the greeting, or of a sample. */
  private partial: Uint8Array = new Uint8Array();
  private greeted = false;
  private ended = false;
  private staleUntil = 0;
  private staleBytes = 0;
  private failure: SourceError | undefined;
  private onGreeting: (() => void) | undefined;
  private readonly socket: Socket;
  private wake: (() => void) | undefined;

  constructor(
    private readonly name: string,
    { host, port }: { readonly host: string; readonly port: number },
    private readonly commands: Uint8Array,
    private readonly limits: RtlTcpLimits,
  ) {
    // One buffer for all reads: a new one each time brings on full collections, a third of the cost of standby.
    const buffer = new Uint8Array(BLOCK_BYTES);
    const callback = (count: number): boolean => {
      this.receive(buffer.subarray(0, count));
      return true;
    };
    const socket = (this.socket = connect({ host, port, noDelay: true, onread: { buffer, callback } }));
    socket.on("end", () => this.end(this.greeted ? undefined : "the server hung up without rtl_tcp's greeting"));
    socket.on("error", (error) => {
      // rtl_tcp does not linger, so its ordinary way to close is a reset.
      const closed = this.greeted && ["ECONNRESET", "EPIPE"].includes(errorCode(error) ?? "");
      this.end(closed ? undefined : causeOf(error));
    });
  }

  get open(): boolean {
    return !this.ended;
  }

  /** Drops the samples that are held and all that come, until `retune`. A read that is waiting gives undefined. */
  pause(): void {
    this.backlog.length = this.backlogBytes = 0;
    this.staleUntil = Infinity;
    this.wake?.();
  }

  /** Sends commands, and drops the samples that may be from before they took effect. */
  retune(commands: Uint8Array, { ms, bytes }: Settling): void {
    this.pause();
    this.staleBytes = bytes;
    const send = (): void => {
      this.socket.write(commands);
      this.staleUntil = performance.now() + ms;
    };
    if (this.greeted) send();
    else this.onGreeting = send;
  }

  async read(): Promise<Uint8Array | undefined> {
    if (this.backlog.length === 0 && !this.ended) await this.arrival();
    const bytes = this.takeOldest();
    if (!bytes && this.failure) throw this.failure;
    return bytes;
  }

  close(): void {
    this.backlog.length = 0;
    this.end();
  }

  private async arrival(): Promise<void> {
    let verdict: NodeJS.Immediate | undefined;
    // If this process was the one that stalled, bytes are waiting, and they are seen before an immediate runs.
    const timer = setTimeout(() => (verdict = setImmediate(() => this.end(this.silence()))), this.limits.patienceMs);
    await new Promise<void>((resolve) => (this.wake = resolve));
    clearTimeout(timer);
    clearImmediate(verdict);
  }

  private silence(): string {
    const time = `${this.limits.patienceMs / 1000} s`;
    if (this.socket.connecting) return `no connection after ${time}`;
    if (this.greeted) return `the server sent no samples for ${time}`;
    return `no greeting after ${time}; the server is not rtl_tcp, or it has another client`;
  }

  private receive(arrived: Uint8Array): void {
    let bytes = this.partial.length > 0 ? Buffer.concat([this.partial, arrived]) : arrived;
    if (!this.greeted) {
      if (bytes.subarray(0, MAGIC.length).some((byte, index) => byte !== MAGIC[index])) {
        this.end("the server is not rtl_tcp");
        return;
      }
      if (bytes.length < GREETING_BYTES) {
        this.partial = new Uint8Array(bytes);
        return;
      }
      this.greeted = true;
      this.socket.write(this.commands);
      this.onGreeting?.();
      bytes = bytes.subarray(GREETING_BYTES);
    }
    const whole = bytes.length - (bytes.length % SAMPLE_BYTES.cu8);
    this.partial = new Uint8Array(bytes.subarray(whole));
    const stale = performance.now() < this.staleUntil ? whole : Math.min(whole, this.staleBytes);
    this.staleBytes = Math.max(0, this.staleBytes - whole);
    if (whole === stale) return;
    this.backlog.push(new Uint8Array(bytes.subarray(stale, whole)));
    this.backlogBytes += whole - stale;
    this.dropExcess();
    this.wake?.();
  }

  private dropExcess(): void {
    while (this.backlogBytes > this.limits.backlogBytes) {
      const excess = Math.ceil((this.backlogBytes - this.limits.backlogBytes) / SAMPLE_BYTES.cu8) * SAMPLE_BYTES.cu8;
      const rest = this.takeOldest()?.subarray(excess);
      if (rest?.length) this.backlog.unshift(rest);
      this.backlogBytes += rest?.length ?? 0;
    }
  }

  private takeOldest(): Uint8Array | undefined {
    const bytes = this.backlog.shift();
    this.backlogBytes -= bytes?.length ?? 0;
    return bytes;
  }

  private end(cause?: string): void {
    if (this.ended) return;
    this.ended = true;
    if (cause !== undefined) this.failure = new SourceError(`cannot read ${this.name}: ${cause}`);
    this.socket.destroy();
    this.wake?.();
  }
}
