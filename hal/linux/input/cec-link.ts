// The box as a playback device on one HDMI-CEC bus. The kernel answers the questions of identity and passes on the keys.
import { failedWith } from "../errno.ts";
import type { Device } from "../system-calls.ts";
import * as cec from "../uapi/cec.ts";
import { INT, SHORT } from "../uapi/struct.ts";

const OSD_NAME = "Rooftop";
/** Directed messages that want no answer. Any other that is not understood must be refused. */
const UNANSWERED = [
  cec.CEC_MSG_FEATURE_ABORT,
  cec.CEC_MSG_USER_CONTROL_PRESSED,
  cec.CEC_MSG_USER_CONTROL_RELEASED,
  cec.CEC_MSG_REPORT_POWER_STATUS,
];

export interface PowerState {
  readonly on: boolean;
  /** The television has gone to standby, or has chosen the box's input. */
  asked(on: boolean): void;
}

export class CecLink {
  /** The television is showing the box, as far as the bus has said. */
  private active = false;
  private owed: "wake" | "announce" | "leave" | undefined;

  private constructor(
    private readonly device: Device,
    private readonly power: PowerState,
  ) {}

  /** The kernel takes the address whenever a television is there, and again after each replugging. */
  static async claim(device: Device, power: PowerState): Promise<CecLink> {
    const claim = cec.LogicalAddresses.create({
      cec_version: cec.CEC_OP_CEC_VERSION_1_4,
      num_log_addrs: 1,
      vendor_id: cec.CEC_VENDOR_ID_NONE,
      flags: cec.CEC_LOG_ADDRS_FL_ALLOW_RC_PASSTHRU,
      "primary_device_type[0]": cec.CEC_OP_PRIM_DEVTYPE_PLAYBACK,
      "log_addr_type[0]": cec.CEC_LOG_ADDR_TYPE_PLAYBACK,
      "all_device_types[0]": cec.CEC_OP_ALL_DEVTYPE_PLAYBACK,
    });
    new TextEncoder().encodeInto(OSD_NAME, claim.array("osd_name"));
    await device.ioctl(cec.CEC_S_MODE, INT.create({ value: cec.CEC_MODE_INITIATOR | cec.CEC_MODE_FOLLOWER }));
    // An earlier claim outlives its process, and must be given up first.
    await device.ioctl(cec.CEC_ADAP_S_LOG_ADDRS, cec.LogicalAddresses.create());
    await device.ioctl(cec.CEC_ADAP_S_LOG_ADDRS, claim);
    return new CecLink(device, power);
  }

  /** Takes effect at the next `serve`. */
  powerChanged(on: boolean): void {
    this.owed = on ? "wake" : "leave";
  }

  /** Says what is owed and answers what has come. Rejects if the adapter has gone. */
  async serve(): Promise<void> {
    if (this.owed === "wake") {
      this.owed = "announce";
      // A television in standby may give no physical address. This message alone can be sent without one.
      await this.send(cec.CEC_LOG_ADDR_TV, cec.CEC_MSG_IMAGE_VIEW_ON);
    }
    if (this.owed === "announce" && (await this.logicalAddress()) !== cec.CEC_LOG_ADDR_UNREGISTERED) {
      if (this.power.on) this.owed = undefined;
      await this.announce();
    }
    if (this.owed === "leave") {
      this.owed = undefined;
      if (this.active) await this.send(cec.CEC_LOG_ADDR_TV, cec.CEC_MSG_INACTIVE_SOURCE, ...(await this.place()));
      this.active = false;
    }
    for (let message = await this.receive(); message; message = await this.receive()) await this.answer(message);
  }

  private async answer([header = 0, opcode, ...operands]: Uint8Array): Promise<void> {
    const [sender, receiver] = [header >> 4, header & 0xf];
    const isHere = async (at: number): Promise<boolean> =>
      (await this.place()).every((byte, index) => byte === operands[at + index]);
    switch (opcode) {
      case undefined:
        return;
      case cec.CEC_MSG_GIVE_DEVICE_POWER_STATUS: {
        const status = this.power.on ? cec.CEC_OP_POWER_STATUS_ON : cec.CEC_OP_POWER_STATUS_STANDBY;
        return this.send(sender, cec.CEC_MSG_REPORT_POWER_STATUS, status);
      }
      case cec.CEC_MSG_MENU_REQUEST:
        // Some televisions pass on their keys only to a device whose menu is active.
        return this.send(sender, cec.CEC_MSG_MENU_STATUS, cec.CEC_OP_MENU_STATE_ACTIVATED);
      case cec.CEC_MSG_REQUEST_ACTIVE_SOURCE:
        return this.active ? this.announce() : undefined;
      case cec.CEC_MSG_ACTIVE_SOURCE:
        this.active = false;
        return;
      case cec.CEC_MSG_SET_STREAM_PATH:
      case cec.CEC_MSG_ROUTING_CHANGE:
        // A change of route gives the old address and then the new.
        this.active = await isHere(opcode === cec.CEC_MSG_ROUTING_CHANGE ? SHORT.size : 0);
        if (this.active && !this.power.on) this.power.asked(true);
        return this.active ? this.announce() : undefined;
      case cec.CEC_MSG_STANDBY:
        this.active = false;
        if (this.power.on) this.power.asked(false);
        return;
      default:
        if (UNANSWERED.includes(opcode) || [sender, receiver].includes(cec.CEC_LOG_ADDR_BROADCAST)) return;
        return this.send(sender, cec.CEC_MSG_FEATURE_ABORT, opcode, cec.CEC_OP_ABORT_UNRECOGNIZED_OP);
    }
  }

  private async announce(): Promise<void> {
    if (!this.power.on) return;
    this.active = true;
    await this.send(cec.CEC_LOG_ADDR_BROADCAST, cec.CEC_MSG_ACTIVE_SOURCE, ...(await this.place()));
  }

  /** The physical address, as it is sent. */
  private async place(): Promise<number[]> {
    const address = SHORT.create();
    await this.device.ioctl(cec.CEC_ADAP_G_PHYS_ADDR, address);
    return [address.get("value") >> 8, address.get("value") & 0xff];
  }

  private async logicalAddress(): Promise<number> {
    const addresses = cec.LogicalAddresses.create();
    await this.device.ioctl(cec.CEC_ADAP_G_LOG_ADDRS, addresses);
    return addresses.get("log_addr_mask") === 0 ? cec.CEC_LOG_ADDR_UNREGISTERED : addresses.get("log_addr[0]");
  }

  private async send(receiver: number, ...body: number[]): Promise<void> {
    const message = cec.Message.create({ len: 1 + body.length });
    message.array("msg").set([((await this.logicalAddress()) << 4) | receiver, ...body]);
    // The bus may be busy or have nobody on it. An adapter that has gone shows at the next `receive`.
    await this.device.ioctl(cec.CEC_TRANSMIT, message).catch(() => undefined);
  }

  private async receive(): Promise<Uint8Array | undefined> {
    for (;;) {
      const message = cec.Message.create();
      try {
        await this.device.ioctl(cec.CEC_RECEIVE, message);
      } catch (error) {
        if (failedWith(error, "EAGAIN")) return undefined;
        throw error;
      }
      // The outcome of each of our own messages comes back by the same queue.
      if (message.get("tx_status") === 0) return message.array("msg").subarray(0, message.get("len"));
    }
  }
}
