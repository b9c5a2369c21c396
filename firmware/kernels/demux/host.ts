// What the demultiplexer tells its host. Pointers are valid during the call alone. The host may open and close
// filters from inside any of these. Times are 90 kHz ticks, or -1 where the stream has none.

/** Returns false to decline the section, which is then reported again when it next comes. */
export declare function onSection(pid: u32, data: usize, length: i32): bool;

/** A PES header has arrived. */
export declare function onPesStart(pid: u32, streamId: u32, pts90k: f64, dts90k: f64): void;

/** Payload of the PES packet that last started. It comes in pieces if it is video, has no length or has a gap. */
export declare function onPesData(pid: u32, data: usize, length: i32, afterGap: bool): void;

/** The 27 MHz extension is the fraction of `pcr90k`. */
export declare function onPcr(pid: u32, pcr90k: f64, discontinuity: bool): void;

/** An IIP or CIP (layer 8) or a packet of AC data (layer 4) of a broadcast TS, from any of its units. */
export declare function onControlPacket(unit: u32, layer: u32, packet: usize): void;

/** A multiplex frame is over. It comes with the AC data of its trailers, unless some of them were lost. */
export declare function onMultiplexFrame(unit: u32, selected: bool, alarm: bool, data: usize, length: i32): void;

/** An IPv4 or IPv6 packet from a ULE stream, with its headers restored if they were compressed. */
export declare function onIpPacket(pid: u32, data: usize, length: i32): void;
