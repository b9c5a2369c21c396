import { deepStrictEqual } from "node:assert";
import { DOCUMENTS } from "../../../app/api.ts";
import { loadChannelList, NO_CHANNELS, saveChannelList } from "../../../app/channels/channel-list.ts";
import { loadSettings, saveSettings } from "../../../app/settings.ts";
import { decodeList } from "../../../firmware/cli/channels/encoding.ts";
import { LIST_FORMATS } from "../../../firmware/cli/channels/list-formats.ts";
import { mergeList } from "../../../firmware/cli/channels/merge-list.ts";
import { parseList } from "../../../firmware/cli/channels/read-list.ts";
import { writeList } from "../../../firmware/cli/channels/write-list.ts";
import { decodeGuide, encodeGuide } from "../../../firmware/runtime/guide/stored-guide.ts";
import { formatHead, formatMark, parseHead, parseMarks } from "../../../firmware/runtime/recording/index-file.ts";
import { examine } from "../../../firmware/runtime/storage/examine.ts";
import { isoTime } from "../../../firmware/signalling/dvb/time.ts";
import { MemoryStorage } from "../../../hal/file/storage.ts";
import { looksLikeMetadata, parseMetadata } from "../../../hal/sdr/sigmf-metadata.ts";
import { LISTS } from "../../support/channel-lists.ts";
import type { Target } from "../harness.ts";
import type { Chance } from "../mutate.ts";
import { assertFinite, unlessRefused } from "../oracles.ts";

const METADATA = {
  global: { "core:datatype": "ci16_le", "core:sample_rate": 2048000, "core:offset": 0, "core:num_channels": 1 },
  captures: [{ "core:sample_start": 0, "core:frequency": 557e6, "core:header_bytes": 4 }, { "core:sample_start": 9 }],
};
const GUIDE = {
  version: 1,
  services: [
    {
      place: "a",
      serviceId: 1,
      actual: true,
      texts: ["News", ""],
      events: [1, 1.8e9, 60, 0, 1, 3, -1, 2, 0, -60, 0, 1, 0, 12],
    },
  ],
};

const damageJson = (chance: Chance, value: unknown) =>
  chance.oneIn(4) ? chance.mutateText(JSON.stringify(value)) : JSON.stringify(chance.mutateJson(value));

/** In UTF-8 or UTF-16, and now and then damaged as bytes. */
function fileOf(chance: Chance, text: string) {
  const bytes = Buffer.from(chance.pick(["", "\ufeff"]) + text, chance.pick(["utf8", "utf8", "utf16le"]));
  return chance.oneIn(4) ? chance.mutate(bytes) : bytes;
}

function importList(bytes: Uint8Array) {
  const reading = parseList(decodeList(bytes).lines, "/lists")?.reading;
  return reading ? mergeList(NO_CHANNELS, reading) : NO_CHANNELS;
}

export const DOCUMENT_TARGETS: Record<string, Target> = {
  sigmf: {
    cases: 150,
    prepare: () => async (chance) => {
      const bytes = fileOf(chance, damageJson(chance, METADATA));
      looksLikeMetadata(bytes);
      assertFinite(await unlessRefused(() => parseMetadata("a.sigmf-meta", bytes)));
    },
  },
  "channel-lists": {
    cases: 150,
    prepare: () => (chance) => {
      const list = importList(fileOf(chance, chance.mutateText(chance.pick(Object.values(LISTS))("Télé", "屋上"))));
      assertFinite(list);
      deepStrictEqual(
        loadChannelList(saveChannelList(list)).channels.length,
        list.channels.length,
        "Storing loses a channel.",
      );
      for (const format of LIST_FORMATS) writeList(list, format);
    },
  },
  stored: {
    cases: 100,
    prepare() {
      const channels = JSON.parse(saveChannelList(importList(Buffer.from(LISTS.vdr("One", "Two")))));
      const settings = JSON.parse(saveSettings(loadSettings(undefined)));
      const label = JSON.parse(
        formatHead({ title: "News", channelName: "One", start: 1.8e9, channelId: 1, minimumAge: 12 }),
      );
      return async (chance) => {
        const storage = new MemoryStorage();
        await storage.write("channels", damageJson(chance, channels));
        await examine(storage, "channels", DOCUMENTS.channels);
        const list = loadChannelList(damageJson(chance, channels));
        for (const format of LIST_FORMATS) writeList(list, format);
        const guide = decodeGuide({ ...(chance.mutateJson(GUIDE) as object) });
        deepStrictEqual(decodeGuide(JSON.parse([...encodeGuide(guide)].join(""))).length, guide.length);
        for (const { timeline } of guide) for (const { start, end } of timeline) [start, end].forEach(isoTime);
        const index = `${damageJson(chance, label)}\n${chance.mutateText(formatMark({ seconds: 1.5, byte: 188 }).repeat(4))}`;
        assertFinite([
          list,
          guide,
          loadSettings(damageJson(chance, settings)),
          parseHead(index, "a"),
          parseMarks(index, 999),
        ]);
      };
    },
  },
};
