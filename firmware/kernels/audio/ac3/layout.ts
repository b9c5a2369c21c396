import { Channel, channels, couplingChannel } from "./channel";
import { coupling } from "./coupling";

/** The channels of the frame in hand. */
class Layout {
  fullChannels: i32 = 0;
  /** The LFE channel included. */
  allChannels: i32 = 0;
  /** The 2/0 mode, which alone has rematrixing and phase flags. */
  stereo: bool = false;
  /** The 1+1 mode. */
  dualMono: bool = false;

  /** Side information lists the coupling channel first, when it is in use. It has the index -1. */
  @inline
  get firstListed(): i32 {
    return coupling.inUse ? -1 : 0;
  }

  @inline
  listed(index: i32): Channel {
    return index < 0 ? couplingChannel : channels[index];
  }
}

export const layout = new Layout();
