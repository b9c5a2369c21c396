import { failedWith } from "../errno.ts";
import type { Device, SystemCalls } from "../system-calls.ts";
import * as dvb from "../uapi/dvb.ts";
import { oncePermitted } from "../waiting.ts";
import type { Frontend } from "./frontends.ts";

export const PACKET_BYTES = 188;
export const NO_WHOLE_STREAM = "the tuner cannot pass a whole multiplex, only single PIDs";

/** The demultiplexer's name for every PID. */
const ALL_PIDS = 0x2000;
/** More than a second of the fastest cable multiplex. */
const BUFFER_BYTES = 44_000 * PACKET_BYTES;
const READ_BYTES = 2048 * PACKET_BYTES;

/** Every packet that a front end gives, from the moment that it is opened. */
export class PacketTap {
  /** How often the kernel's buffer has run over and been emptied. */
  overflows = 0;
  bytes = 0;
  /** The last read left nothing behind. */
  drained = true;
  private readonly buffer = Buffer.allocUnsafeSlow(READ_BYTES);

  private constructor(
    private readonly demux: Device,
    private readonly dvr: Device,
  ) {}

  static async open(system: SystemCalls, frontend: Frontend): Promise<PacketTap> {
    const dvr = await oncePermitted(() => system.open(frontend.dvr, "read"));
    let demux: Device | undefined;
    try {
      // The buffer that it has will do if there is no memory for a larger.
      await dvr.ioctl(dvb.DMX_SET_BUFFER_SIZE, BUFFER_BYTES).catch(() => undefined);
      demux = await oncePermitted(() => system.open(frontend.demux, "both"));
      const filter = dvb.PesFilter.create({
        pid: ALL_PIDS,
        input: dvb.DMX_IN_FRONTEND,
        output: dvb.DMX_OUT_TS_TAP,
        pes_type: dvb.DMX_PES_OTHER,
        flags: dvb.DMX_IMMEDIATE_START,
      });
      await demux.ioctl(dvb.DMX_SET_PES_FILTER, filter);
      return new PacketTap(demux, dvr);
    } catch (error) {
      await Promise.all([demux?.close(), dvr.close()]);
      throw failedWith(error, "EINVAL") ? new Error(NO_WHOLE_STREAM, { cause: error }) : error;
    }
  }

  /** What is waiting, which may be nothing. */
  read(): Uint8Array {
    let length = 0;
    try {
      length = this.dvr.read(this.buffer);
    } catch (error) {
      if (!failedWith(error, "EOVERFLOW")) throw error;
      this.overflows++;
    }
    this.bytes += length;
    this.drained = length < READ_BYTES;
    return new Uint8Array(this.buffer.subarray(0, length));
  }

  async close(): Promise<void> {
    await this.demux.close();
    await this.dvr.close();
  }
}
