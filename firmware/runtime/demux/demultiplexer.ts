import type { UnitAddress } from "../../signalling/arib/broadcast-trailer.ts";
import { loadKernel, type Kernel } from "../kernel.ts";
import { NULL_PID, PACKET_BYTES } from "../mux/packets.ts";
import { readUnitCounters, UNIT_NAMES, unitAddress, unitName, type UnitCounters } from "./broadcast-units.ts";
import { COUNTER_NAMES, ULE_COUNTER_NAMES, type DemuxKernel } from "./demux-kernel.ts";

export const PID_COUNT = 8192;
/** In place of the layer_indicator of a packet that is not from a broadcast TS. */
export const NO_TRAILER = 0xff;

/** Counters only grow. */
export type DemuxCounters = Readonly<Record<(typeof COUNTER_NAMES)[number], number>>;

export type UleCounters = Readonly<Record<(typeof ULE_COUNTER_NAMES)[number], number>>;

export interface PidCounters {
  readonly packets: number;
  readonly scrambledPackets: number;
  readonly continuityErrors: number;
}

export interface PesHeader {
  readonly streamId: number;
  readonly pts90k: number | undefined;
  /** The same as the PTS where the stream gives no DTS. */
  readonly dts90k: number | undefined;
}

/** One multiplex frame of a broadcast TS. */
export interface MultiplexFrame {
  readonly address: UnitAddress | undefined;
  /** It is of the unit that is being demultiplexed. */
  readonly selected: boolean;
  readonly alarm: boolean;
  /** The AC data of its trailers. Empty if any of them was lost. */
  readonly auxiliary: Uint8Array;
}

/** Byte arrays are views of the kernel's memory: copy what must outlive the call. Filters may be changed in any call. */
export interface DemuxListener {
  /** An intact section. One with the long header comes only when it differs from its last showing. */
  section?(pid: number, section: Uint8Array): void;
  /** Asked before `section`. One that is declined is offered again when it next comes. */
  admits?(pid: number, section: Uint8Array): boolean;
  pesStart?(pid: number, header: PesHeader): void;
  /** Payload of the packet that last started. It comes in pieces if it is video, has no length or has a gap. */
  pesData?(pid: number, payload: Uint8Array, afterGap: boolean): void;
  pcr?(pid: number, pcr90k: number, discontinuity: boolean): void;
  /** The packets that have just been worked through, 188 bytes each. Null packets are normally left out. */
  packets?(packets: Uint8Array): void;
  /** Just before `packets`: the layer_indicator in the trailer of each, or `NO_TRAILER`. */
  layers?(layerIndicators: Uint8Array): void;
  /** An IIP, a CIP or a packet of AC data, from any unit of a broadcast TS. */
  controlPacket?(address: UnitAddress | undefined, layerIndicator: number, packet: Uint8Array): void;
  /** A frame of any unit has ended. */
  multiplexFrame?(frame: MultiplexFrame): void;
  /** An IPv4 or IPv6 packet from a ULE stream, with its headers restored if they were compressed. */
  ipPacket?(pid: number, packet: Uint8Array): void;
}

/** Splits a transport stream of 188-, 192- or 204-byte packets into sections, PES packets and clock references. */
export class Demultiplexer {
  private readonly kernel: Kernel<DemuxKernel>;
  private readonly heap: Uint8Array;
  private readonly queue: Uint8Array[] = [];
  private input: "open" | "ending" | "ended" | "flushed" = "open";

  constructor(private readonly listener: DemuxListener) {
    const given = (ticks: number): number | undefined => (ticks < 0 ? undefined : ticks);
    this.kernel = loadKernel<DemuxKernel>("demux", {
      onSection: (pid: number, data: number, length: number) => {
        const section = this.view(data, length);
        const admitted = listener.admits?.(pid, section) ?? true;
        if (admitted) listener.section?.(pid, section);
        return admitted;
      },
      onPesStart: (pid: number, streamId: number, pts: number, dts: number) =>
        listener.pesStart?.(pid, { streamId, pts90k: given(pts), dts90k: given(dts) }),
      onPesData: (pid: number, data: number, length: number, afterGap: number) =>
        listener.pesData?.(pid, this.view(data, length), afterGap !== 0),
      onPcr: (pid: number, pcr: number, discontinuity: number) => listener.pcr?.(pid, pcr, discontinuity !== 0),
      onControlPacket: (unit: number, layer: number, packet: number) =>
        listener.controlPacket?.(unitAddress(unit), layer, this.view(packet, PACKET_BYTES)),
      onMultiplexFrame: (unit: number, selected: number, alarm: number, data: number, length: number) =>
        listener.multiplexFrame?.({
          address: unitAddress(unit),
          selected: selected !== 0,
          alarm: alarm !== 0,
          auxiliary: this.view(data, length),
        }),
      onIpPacket: (pid: number, data: number, length: number) => listener.ipPacket?.(pid, this.view(data, length)),
    });
    this.heap = new Uint8Array(this.kernel.memory.buffer);
  }

  /** The input will be whole packets of 188 bytes, so the first ones need not wait for a lock. */
  assumeAligned(): void {
    this.kernel.assumeAligned();
  }

  /** Queues bytes, cut anywhere. The caller must leave them unchanged until `run` has returned false. */
  push(bytes: Uint8Array): void {
    this.queue.push(bytes);
  }

  /** Where the next bytes may be put before they are pushed, which saves copying them. Nothing else may be queued. */
  get room(): Uint8Array {
    const length = this.kernel.reserveInput();
    return this.view(this.kernel.inputEnd(), length);
  }

  /** No more bytes will come. The next `run` hands over what was held back. */
  end(): void {
    if (this.input === "open") this.input = "ending";
  }

  /** Works through what is queued. Returns true if it stopped early because the listener called `pause`. */
  run(): boolean {
    do {
      const paused = this.kernel.run(this.listener.packets !== undefined) !== 0;
      const tapped = this.kernel.tapLength();
      if (tapped > 0) this.listener.layers?.(this.view(this.kernel.tapLayers(), tapped / PACKET_BYTES));
      if (tapped > 0) this.listener.packets?.(this.view(this.kernel.tapStart(), tapped));
      if (paused) return true;
    } while (this.refill());
    if (this.input === "ended") {
      this.input = "flushed";
      this.kernel.flush();
    }
    return false;
  }

  /** Makes `run` return after the packet in hand. */
  pause(): void {
    this.kernel.pause();
  }

  /** Returns false when all 512 section filters are in use. */
  openSections(pid: number): boolean {
    return this.kernel.openSections(pid) !== 0;
  }

  closeSections(pid: number): void {
    this.kernel.closeSections(pid);
  }

  /** Returns false when all 32 PES filters are in use. */
  openPes(pid: number): boolean {
    return this.kernel.openPes(pid) !== 0;
  }

  closePes(pid: number): void {
    this.kernel.closePes(pid);
  }

  /** Returns false when all 16 ULE filters are in use. They cannot be closed. */
  openUle(pid: number): boolean {
    return this.kernel.openUle(pid) !== 0;
  }

  /** Chooses the one unit of a combined TS that is demultiplexed. At first it is the lowest in frequency. */
  selectUnit(address: UnitAddress): void {
    this.kernel.selectUnit(unitName(address));
  }

  /** Reports `pesStart` for PIDs that have no filter, too. */
  watchAllPes(): void {
    this.kernel.watchAllPes(true);
  }

  /** Passes null packets to `packets`, too. */
  keepNullPackets(): void {
    this.kernel.tapPids(NULL_PID, 1, true);
  }

  /** Passes these PIDs to `packets` and no others, from the next packet on. */
  tapOnly(pids: Iterable<number>): void {
    this.kernel.tapPids(0, PID_COUNT, false);
    for (const pid of pids) this.kernel.tapPids(pid, 1, true);
  }

  /** 188, 192 or 204; undefined until packets have been found. */
  get packetSize(): number | undefined {
    return this.kernel.packetSize() || undefined;
  }

  get counters(): DemuxCounters {
    return this.readCounters(this.kernel.counters(), COUNTER_NAMES);
  }

  /** In rising frequency. Empty unless the stream is an ISDB broadcast TS. */
  get broadcastUnits(): UnitCounters[] {
    return Array.from({ length: UNIT_NAMES }, (_, name) => this.kernel.unitState(name)).flatMap((state, name) =>
      state ? [readUnitCounters(this.heap.buffer, state, name)] : [],
    );
  }

  /** All zero for a PID that has no ULE filter. */
  uleCounters(pid: number): UleCounters {
    return this.readCounters(this.kernel.uleCounters(pid), ULE_COUNTER_NAMES);
  }

  pidCounters(pid: number): PidCounters {
    const values = new Float64Array(this.heap.buffer, this.kernel.pidCounters(pid), 3);
    const [packets = 0, scrambledPackets = 0, continuityErrors = 0] = values;
    return { packets, scrambledPackets, continuityErrors };
  }

  private readCounters<Name extends string>(start: number, names: readonly Name[]): Record<Name, number> {
    const values = start ? new Float64Array(this.heap.buffer, start, names.length) : [];
    return Object.fromEntries(names.map((name, index) => [name, values[index] ?? 0])) as Record<Name, number>;
  }

  private view(start: number, length: number): Uint8Array {
    return this.heap.subarray(start, start + length);
  }

  /** Gives the kernel something new to work on, if there is anything. */
  private refill(): boolean {
    const bytes = this.queue.shift();
    if (bytes) {
      const room = this.kernel.reserveInput();
      if (bytes.length > room) this.queue.unshift(bytes.subarray(room));
      if (bytes.buffer !== this.heap.buffer) this.heap.set(bytes.subarray(0, room), this.kernel.inputEnd());
      this.kernel.commitInput(Math.min(room, bytes.length));
      return true;
    }
    if (this.input !== "ending") return false;
    this.input = "ended";
    this.kernel.endInput();
    return true;
  }
}
