import type { Target } from "./harness.ts";
import { CAPTION_TARGETS } from "./targets/captions.ts";
import { COMMAND_TARGETS } from "./targets/commands.ts";
import { DOCUMENT_TARGETS } from "./targets/documents.ts";
import { MMT_TARGETS } from "./targets/mmt.ts";
import { NETWORK_TARGETS } from "./targets/network.ts";
import { RADIO_TARGETS } from "./targets/radio.ts";
import { SOUND_TARGETS } from "./targets/sound.ts";
import { TABLE_TARGETS } from "./targets/tables.ts";
import { TRANSPORT_TARGETS } from "./targets/transport.ts";
import { VIDEO_TARGETS } from "./targets/video.ts";

export const TARGETS: Record<string, Target> = {
  ...TRANSPORT_TARGETS,
  ...TABLE_TARGETS,
  ...MMT_TARGETS,
  ...CAPTION_TARGETS,
  ...VIDEO_TARGETS,
  ...SOUND_TARGETS,
  ...RADIO_TARGETS,
  ...NETWORK_TARGETS,
  ...DOCUMENT_TARGETS,
  ...COMMAND_TARGETS,
};
