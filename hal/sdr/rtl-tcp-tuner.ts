import { SAMPLE_BYTES, type SampleFormat } from "../ports/samples.ts";
import { SourceError, type Feed, type Source } from "../ports/tuner.ts";
import type { SourceOptions } from "./recording.ts";
import { parseRtlTcpAddress, type RtlTcpAddress } from "./rtl-tcp-address.ts";
import { formatOf, setUpCommands, tuneCommand } from "./rtl-tcp-commands.ts";
import { Connection, LIMITS } from "./rtl-tcp-connection.ts";

/** The server takes one client, so a connection that nobody reads is given up after this long. */
const LINGER_MS = 2000;

export type SampleSource = Source & { readonly samples: SampleFormat };

/**
 * An RTL-SDR on the network that is set to one frequency after another. Its feeds share a connection, since the server
 * restarts the dongle for each new one. Throws `SourceError` if the address is wrong.
 */
export class RtlTcpTuner {
  private readonly address: RtlTcpAddress;
  private connection: Connection | undefined;
  private endFeed: (() => void) | undefined;
  private linger: NodeJS.Timeout | undefined;

  constructor(
    private readonly name: string,
    options: SourceOptions = {},
    private readonly lingerMs = LINGER_MS,
  ) {
    this.address = parseRtlTcpAddress(name, options);
  }

  /** Waits for the server's first samples. Rejects with `SourceError`. */
  async check(): Promise<void> {
    const feed = this.open(formatOf(this.address), 0);
    try {
      await feed.read();
    } finally {
      feed.close();
    }
  }

  /** The samples around a signal's centre, under the address that gives them. Opening a feed ends the one before. */
  tune(frequencyHz: number): SampleSource {
    const samples = formatOf({ ...this.address, frequencyHz });
    const name = `${this.name.replace(/\/?\??$/, "")}${/\?./.test(this.name) ? "&" : "/?"}frequency=${frequencyHz}`;
    return { name, repeatable: false, samples, open: () => this.open(samples, this.address.settleMs) };
  }

  close(): void {
    this.endFeed?.();
    clearTimeout(this.linger);
    this.connection?.close();
  }

  private connect(): Connection {
    const commands = setUpCommands(this.address, formatOf(this.address));
    return new Connection(this.name, this.address, commands, LIMITS);
  }

  private open(format: SampleFormat, settleMs: number): Feed {
    this.endFeed?.();
    clearTimeout(this.linger);
    const connection = this.connection?.open ? this.connection : (this.connection = this.connect());
    const bytes = Math.round((format.rateHz * settleMs) / 1000) * SAMPLE_BYTES.cu8;
    connection.retune(tuneCommand(format), { ms: settleMs, bytes });

    const isCurrent = (): boolean => this.endFeed === close;
    const close = (): void => {
      if (!isCurrent()) return;
      this.endFeed = undefined;
      connection.pause();
      this.linger = setTimeout(() => connection.close(), this.lingerMs);
    };
    const read = async (): Promise<Uint8Array | undefined> => {
      const samples = isCurrent() ? await connection.read() : undefined;
      // Taken as the end of the samples, this would pass for an empty channel.
      if (!samples && isCurrent()) throw new SourceError(`cannot read ${this.name}: the server hung up`);
      return samples;
    };
    this.endFeed = close;
    return { live: true, read, close };
  }
}
