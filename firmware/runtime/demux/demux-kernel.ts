// What `firmware/kernels/demux/demux.kernel.ts` exports, and the layout of its counters.

export interface DemuxKernel {
  assumeAligned(): void;
  reserveInput(): number;
  inputEnd(): number;
  commitInput(bytes: number): void;
  endInput(): void;
  run(tap: boolean): number;
  pause(): void;
  flush(): void;
  packetSize(): number;
  watchAllPes(enabled: boolean): void;
  openPes(pid: number): number;
  closePes(pid: number): void;
  openSections(pid: number): number;
  closeSections(pid: number): void;
  openUle(pid: number): number;
  uleCounters(pid: number): number;
  selectUnit(name: number): void;
  unitState(name: number): number;
  tapPids(first: number, count: number, tapped: boolean): void;
  tapLayers(): number;
  tapStart(): number;
  tapLength(): number;
  counters(): number;
  pidCounters(pid: number): number;
}

/** In the order of the kernel's `Counter`. */
export const COUNTER_NAMES = [
  "packets",
  "skippedBytes",
  "syncLosses",
  "syncByteErrors",
  "transportErrors",
  "continuityErrors",
  "duplicatePackets",
  "malformedPackets",
  "scrambledPackets",
  "pesErrors",
  "sectionErrors",
  "crcErrors",
  "repeatedSections",
] as const;

/** In the order of the kernel's `IpCounter`. */
export const ULE_COUNTER_NAMES = [
  "sndus",
  "crcErrors",
  "framingErrors",
  "bridgedFrames",
  "plainPackets",
  "hcfbPackets",
  "rohcPackets",
  "withoutContext",
  "headerCrcErrors",
  "malformed",
  "unsupported",
] as const;
