import type { SampleFormat } from "../ports/samples.ts";
import type { Feed, Source } from "../ports/tuner.ts";
import type { SourceOptions } from "./recording.ts";
import { parseRtlTcpAddress, type RtlTcpAddress } from "./rtl-tcp-address.ts";
import { formatOf, setUpCommands } from "./rtl-tcp-commands.ts";
import { Connection, LIMITS, type RtlTcpLimits } from "./rtl-tcp-connection.ts";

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
    const commands = setUpCommands(this.address, this.samples);
    const connection = new Connection(this.name, this.address, commands, { ...LIMITS, ...this.limits });
    return { live: true, read: () => connection.read(), close: () => connection.close() };
  }
}
