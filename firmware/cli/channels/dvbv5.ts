// The channel files of dvbv5-scan and dvbv5-zap: `[name]`, and then `KEY = value` on each line.
import type { NumberedChannel } from "../../../app/channels/line-up.ts";
import { entryFrom, isComment, oneLine, pidsIn, type ListReader } from "./entry.ts";
import { airTuning, asText, nameOf, type ListWriter } from "./exported.ts";
import { BadEntry, picked, propertiesOf, stated } from "./properties.ts";

const PROPERTY = /^([a-z]\w*)\s*=\s*([^#;]*)/i;
/** A second one means that a heading has been lost, and must not change the channel before. */
const ONCE_EACH = ["VCHANNEL", "SERVICE_ID", "FREQUENCY"];
const ARRANGED = "# In the viewer's order.";

interface Block {
  readonly line: number;
  readonly name: string;
  readonly values: Map<string, string>;
}

export const DVBV5_READER: ListReader = {
  name: "dvbv5",
  recognises: (text) => /^(frequency|service_id|delivery_system)\s*=/i.test(text),
  read(lines, reading) {
    const blocks: Block[] = [];
    for (const { number: line, text } of lines) {
      const [, written, value = ""] = PROPERTY.exec(text) ?? [];
      const key = written?.toUpperCase();
      if (text === ARRANGED) reading.arranged = true;
      else if (text.startsWith("[")) blocks.push({ line, name: text.replace(/^\[|\][^\]]*$/g, ""), values: new Map() });
      else if (key) {
        const last = blocks.at(-1);
        if (!last || (ONCE_EACH.includes(key) && last.values.has(key)))
          blocks.push({ line, name: "", values: new Map() });
        blocks.at(-1)?.values.set(key, oneLine(value).toUpperCase());
      } else if (!isComment(text)) reading.problems.push({ line, cause: "it is neither [name] nor KEY = value" });
    }
    for (const { line, name, values } of blocks) {
      reading.attempt(line, () => {
        if (!values.get("SERVICE_ID"))
          throw new BadEntry("it has no SERVICE_ID, so it is a multiplex and not a channel");
        const pids = { VIDEO_PID: pidsIn(values.get("VIDEO_PID")), AUDIO_PID: pidsIn(values.get("AUDIO_PID")) };
        return entryFrom(stated({ ...Object.fromEntries(values), ...pids }), { name });
      });
    }
  },
};

function linesOf(channel: NumberedChannel): string[] {
  const properties = stated({
    VCHANNEL: channel.number,
    SERVICE_ID: channel.serviceId,
    NETWORK_ID: channel.originalNetworkId,
    TRANSPORT_ID: channel.transportStreamId,
    ...picked(channel.extras, (key) => /^(VIDEO_PID|AUDIO_PID|PID_\w+)$/.test(key)),
    ...propertiesOf(airTuning(channel)),
  });
  const lines = Object.entries(properties).map(([key, value]) => `\t${key.replace(/\W/g, "_")} = ${oneLine(value)}`);
  return [`[${asText(nameOf(channel), /[[\]]/g)}]`, ...lines, ""];
}

export const DVBV5_WRITER: ListWriter = { start: (_, arranged) => ({ header: arranged ? [ARRANGED] : [], linesOf }) };
