// A DVB adapter with transmitters around it.
import * as dvb from "../../hal/linux/uapi/dvb.ts";
import { INT, SHORT, type Argument } from "../../hal/linux/uapi/struct.ts";
import { failure, now, pointee, type FakeLinux } from "./fake-linux.ts";

const LOCK_SECONDS = 0.3;
const LOWEST_HZ = 100e6;
const [HAS_SIGNAL, HAS_CARRIER, HAS_ALL] = [0x01, 0x03, 0x1f];

export interface Transmitter {
  /** The properties that a tuning must have. */
  needs: Record<number, number>;
  faint?: boolean;
  /** The next bytes off the air. */
  read(most: number): Uint8Array;
}

export class FakeAdapter {
  transmitters: Transmitter[] = [];
  readonly tunings: Map<number, number>[] = [];
  readonly statistics = new Map<number, [scale: number, value: number]>();
  oldStrength = 0;
  caps = 0;
  busy = false;
  wholeStream = true;
  overflowed = false;
  private cache = new Map<number, number>();
  private tunedAt = Infinity;
  private filtering = false;

  constructor(
    private readonly linux: FakeLinux,
    private readonly systems: number[],
    private folder = "",
  ) {}

  plug(number = 0) {
    const { nodes } = this.linux;
    let held = false;
    this.folder = `/dev/dvb/adapter${number}`;
    nodes.set(`${this.folder}/frontend0`, {
      open: (access) => {
        if (access === "read") return;
        if (this.busy || held) throw failure("EBUSY");
        held = true;
      },
      close: (access) => (held &&= access === "read"),
      ioctl: (request, argument) => this.control(request, argument),
    });
    nodes.set(`${this.folder}/demux0`, {
      ioctl: (_, { bytes }) => {
        const filter = dvb.PesFilter.at(bytes);
        if (!this.wholeStream) throw failure("EINVAL");
        this.filtering = filter.get("pid") === 0x2000 && filter.get("output") === dvb.DMX_OUT_TS_TAP;
      },
      close: () => (this.filtering = false),
    });
    nodes.set(`${this.folder}/dvr0`, { read: (into) => this.read(into) });
    return this;
  }

  unplug() {
    for (const path of this.linux.nodes.keys()) if (path.startsWith(this.folder)) this.linux.nodes.delete(path);
  }

  private get heard() {
    const tuning = this.tunings.at(-1);
    return this.transmitters.find(({ needs }) =>
      Object.entries(needs).every(([command, value]) => tuning?.get(Number(command)) === value),
    );
  }

  private get status() {
    if (!this.heard) return HAS_SIGNAL;
    return this.heard.faint || now() < this.tunedAt + LOCK_SECONDS ? HAS_CARRIER : HAS_ALL;
  }

  private read(into: Uint8Array) {
    if (this.overflowed) {
      this.overflowed = false;
      throw failure("EOVERFLOW");
    }
    const bytes = (this.filtering && this.status === HAS_ALL && this.heard?.read(into.length)) || [];
    into.set(bytes);
    return bytes.length;
  }

  private control(request: number, argument: Argument) {
    const { bytes } = argument;
    if (request === dvb.FE_READ_STATUS) return void INT.at(bytes).set("value", this.status);
    if (request === dvb.FE_READ_SIGNAL_STRENGTH) return void SHORT.at(bytes).set("value", this.oldStrength);
    if (request === dvb.FE_GET_INFO) {
      return void new TextEncoder().encodeInto(
        "Fake demodulator",
        dvb.FrontendInfo.at(bytes).set("caps", this.caps).array("name"),
      );
    }
    const array = pointee(argument, dvb.Properties.members.props[0]);
    for (let index = 0; index < dvb.Properties.at(bytes).get("num"); index++) {
      const property = dvb.Property.at(array, index);
      const command = property.get("cmd");
      if (request === dvb.FE_SET_PROPERTY) {
        this.set(command, property.get("u.data"));
      } else if (command === dvb.DTV_ENUM_DELSYS) {
        property.set("u.buffer.len", this.systems.length).array("u.buffer.data").set(this.systems);
      } else {
        const [scale, value] = this.statistics.get(command) ?? [0, 0];
        property.assign({ "u.st.len": 1, "u.st.stat[0].scale": scale, "u.st.stat[0].svalue": value });
      }
    }
  }

  private set(command: number, value: number) {
    if (command === dvb.DTV_DELIVERY_SYSTEM && !this.systems.includes(value)) throw failure("EINVAL");
    if (command === dvb.DTV_CLEAR) {
      this.cache = new Map([...this.cache].filter(([kept]) => kept === dvb.DTV_DELIVERY_SYSTEM));
    } else if (command === dvb.DTV_TUNE) {
      if ((this.cache.get(dvb.DTV_FREQUENCY) ?? 0) < LOWEST_HZ) throw failure("EINVAL");
      this.tunings.push(new Map(this.cache));
      this.tunedAt = now();
    } else {
      this.cache.set(command, value);
    }
  }
}
