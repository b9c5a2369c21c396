// A client of osmocom's rtl_tcp. The server sends a greeting ("RTL0", the tuner's type, its number of gains) and then cu8
// samples without end. The client sends commands, each a code and a big-endian 32-bit value, which are never answered.
import { connect, type Socket } from "node:net";
import { SAMPLE_BYTES, type SampleFormat } from "../ports/samples.ts";
import { causeOf, errorCode } from "../ports/system-error.ts";
import { SourceError, type Feed, type Source } from "../ports/tuner.ts";
import type { SourceOptions } from "./recording.ts";
import { parseRtlTcpAddress, type RtlTcpAddress } from "./rtl-tcp-address.ts";

const MAGIC = Buffer.from("RTL0");
const GREETING_BYTES = 12;
const COMMAND_BYTES = 5;
const COMMANDS = { frequency: 0x01, rate: 0x02, manualGain: 0x03, gainTenthsDb: 0x04, ppm: 0x05, biasTee: 0x0e };

const HALF_SEGMENT_HZ = 3e6 / 14;
/** The least clears the segment's edge by a crystal's error, and the most clears it in an 8 MHz channel too. */
const SIDE_STEP_HZ = { least: 240e3, most: 320e3 };
/** The dongle's filter is flat to about this part of the rate, on each side. */
const FLAT_BAND = 0.4;

export interface RtlTcpLimits {
  /** How long a read waits for the connection, the greeting or more samples. */
  readonly patienceMs: number;
  /** Beyond this many unread bytes, the oldest are dropped. */
  readonly backlogBytes: number;
}

const LIMITS: RtlTcpLimits = { patienceMs: 5000, backlogBytes: 16 * 1024 * 1024 };

/** Tunes below the signal, so that the DC spike misses its centre segment, if the rate leaves room for that. */
function formatOf({ rateHz, frequencyHz }: RtlTcpAddress): SampleFormat {
  if (frequencyHz === undefined) return { encoding: "cu8", rateHz };
  const room = Math.min(FLAT_BAND * rateHz - HALF_SEGMENT_HZ, SIDE_STEP_HZ.most);
  const offsetHz = room >= SIDE_STEP_HZ.least ? Math.round(room) : 0;
  return { encoding: "cu8", rateHz, centreHz: Math.round(frequencyHz) - offsetHz, offsetHz };
}

function command(code: number, value: number | boolean | undefined): Uint8Array {
  if (value === undefined) return new Uint8Array();
  const bytes = Buffer.alloc(COMMAND_BYTES, code);
  bytes.writeUInt32BE(Math.round(Number(value)) >>> 0, 1);
  return bytes;
}

function setUpCommands({ ppm, gainDb, biasTee }: RtlTcpAddress, { rateHz, centreHz }: SampleFormat): Uint8Array {
  return Buffer.concat([
    command(COMMANDS.ppm, ppm),
    command(COMMANDS.rate, rateHz),
    command(COMMANDS.frequency, centreHz),
    command(COMMANDS.manualGain, gainDb === undefined ? undefined : gainDb !== "auto"),
    command(COMMANDS.gainTenthsDb, typeof gainDb === "number" ? 10 * gainDb : undefined),
    command(COMMANDS.biasTee, biasTee),
  ]);
}

/** An RTL-SDR on the network. Each feed is a connection of its own. Throws `SourceError` if the address is wrong. */
export class RtlTcpSource implements Source {
  readonly repeatable = false;
  readonly samples: SampleFormat;
  private readonly address: RtlTcpAddress;

  constructor(
    readonly name: string,
    options: SourceOptions = {},
    private readonly limits: Partial<RtlTcpLimits> = {},
  ) {
    this.address = parseRtlTcpAddress(name, options);
    this.samples = formatOf(this.address);
  }

  open(): Feed {
    const { host, port } = this.address;
    const commands = setUpCommands(this.address, this.samples);
    const connection = new Connection(this.name, connect({ host, port }), commands, { ...LIMITS, ...this.limits });
    return { live: true, read: () => connection.read(), close: () => connection.close() };
  }
}

class Connection {
  /** Each chunk holds whole samples, so dropping one cannot swap I and Q. */
  private readonly backlog: Uint8Array[] = [];
  private backlogBytes = 0;
  /** The start of the greeting, or of a sample. */
  private partial: Uint8Array = new Uint8Array();
  private greeted = false;
  private ended = false;
  private failure: SourceError | undefined;
  private wake: (() => void) | undefined;

  constructor(
    private readonly name: string,
    private readonly socket: Socket,
    private readonly commands: Uint8Array,
    private readonly limits: RtlTcpLimits,
  ) {
    socket.on("data", (bytes: Buffer) => this.receive(bytes));
    socket.on("end", () => this.end(this.greeted ? undefined : "the server hung up without rtl_tcp's greeting"));
    socket.on("error", (error) => {
      // rtl_tcp does not linger, so its ordinary way to close is a reset.
      const closed = this.greeted && ["ECONNRESET", "EPIPE"].includes(errorCode(error) ?? "");
      this.end(closed ? undefined : causeOf(error));
    });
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
      this.partial = bytes;
      if (bytes.length < GREETING_BYTES) return;
      this.greeted = true;
      this.socket.write(this.commands);
      bytes = bytes.subarray(GREETING_BYTES);
    }
    const whole = bytes.length - (bytes.length % SAMPLE_BYTES.cu8);
    this.partial = bytes.subarray(whole);
    if (whole === 0) return;
    // A copy, since the reader will own it and Node's buffers may share their memory.
    this.backlog.push(new Uint8Array(bytes.subarray(0, whole)));
    this.backlogBytes += whole;
    while (this.backlogBytes > this.limits.backlogBytes && this.backlog.length > 1) this.takeOldest();
    this.wake?.();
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
