// The commands and their options. Each loads its code only when it runs.
import { readFileSync } from "node:fs";
import { Command, Option } from "commander";
import { ASPECT_MODES, LANGUAGES } from "../../app/api.ts";
import { BAND_NAMES } from "../../app/scan/band-plans.ts";
import { SAMPLE_ENCODINGS } from "../../hal/ports/samples.ts";
import { DOWNMIXES, DUAL_MONO_CHOICES } from "../runtime/audio/downmix.ts";
import { packagePath } from "../runtime/package-path.ts";
import { LAYER_NAMES } from "../signalling/arib/transmission.ts";
import { STANDARDS } from "../signalling/region.ts";
import type { AlertsOptions } from "./alerts.ts";
import { addChannelsCommands } from "./channels-options.ts";
import type { DecodeOptions } from "./decode.ts";
import type { DemodOptions } from "./demod.ts";
import { examplesOf, type CommandName } from "./examples.ts";
import type { GuideOptions } from "./guide.ts";
import { addInspectOptions } from "./inspect-options.ts";
import type { InspectOptions } from "./inspect.ts";
import type { RecordOptions } from "./record.ts";
import type { ScanOptions } from "./scan.ts";
import { addShareOptions } from "./share-options.ts";
import type { SnapshotOptions } from "./snapshot.ts";
import {
  integerIn,
  parseCharset,
  parseCountry,
  parseFolder,
  parseHertz,
  parseKeys,
  parseSeconds,
  parseSize,
  repeatable,
  urlOf,
} from "./support/arguments.ts";
import { addTransmitOptions, type TransmitOptions } from "./transmit-options.ts";
import type { WatchOptions } from "./watch.ts";

const SOURCE_HELP =
  "a transport or TLV stream, a SigMF recording, raw I/Q, udp://, rtp://, http://, rtl_tcp://HOST, dvb://, - for standard input, or station:";

const { version } = JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as { version: string };
export const program = new Command("rooftop")
  .description("A set-top box for ISDB-T, ATSC and DVB.")
  .version(version)
  .addHelpText("after", examplesOf(""));

const service = new Option(
  "--service <id>",
  "the service_id, decimal or 0x hex (default: the first with video)",
).argParser(integerIn(0, 0xffff));
const size = new Option("--size <WxH>", "the screen, in square pixels")
  .argParser(parseSize)
  .default({ width: 1280, height: 720 }, "1280x720");
const aspectMode = new Option(
  "--aspect-mode <mode>",
  "how a picture of another shape is fitted (default: as set, or auto)",
).choices(ASPECT_MODES);
const language = new Option("--language <code>", "the language of the screens (default: as set, or en)").choices(
  LANGUAGES,
);
const threads = new Option("--threads <n>", "the most threads to use (default: one for each core)").argParser(
  integerIn(1, 256),
);

const webhook = new Option("--webhook <url>", "post each alert there as JSON; may be repeated").argParser(
  repeatable(urlOf("http", "https")),
);
const mqtt = new Option("--mqtt <url>", "publish each alert to mqtt://HOST/TOPIC; may be repeated").argParser(
  repeatable(urlOf("mqtt", "mqtts")),
);

function addCommand(name: CommandName, description: string): Command {
  return program.command(name).description(description).addHelpText("after", examplesOf(name));
}

/** A command that takes any kind of source. */
function addReader(name: CommandName, description: string): Command {
  return addCommand(name, description)
    .optionsGroup("Source options:")
    .addOption(new Option("--format <encoding>", "the samples of raw I/Q").choices(SAMPLE_ENCODINGS))
    .option("--rate <hz>", "the sample rate of raw I/Q, such as 2.048M", parseHertz)
    .option("--offset <hz>", "where the wanted signal's centre lies in the recording", parseHertz)
    .addOption(new Option("--standard <name>", "the broadcast standard (default: detected)").choices(STANDARDS))
    .option("--country <code>", "the country, such as JP or BR (default: detected)", parseCountry)
    .option("--charset <name>", "the character set of text that does not name its own", parseCharset)
    .optionsGroup("Options:");
}

addShareOptions(addReader("watch", "Run the box, with a browser page as its television and remote."))
  .argument("[sources...]", `${SOURCE_HELP}; or a folder of recordings (default: the test station)`)
  .option("--port <n>", "the port on 127.0.0.1, or 0 for any (default: 8470 if it is free)", integerIn(0, 0xffff))
  .option("--state <dir>", "a folder in which to keep the settings, channels and guide", parseFolder)
  .option("--set-up", "start with the set-up (default: on the first run with --state)")
  .option("--no-set-up", "never start with the set-up")
  .option("--no-open", "do not open a browser")
  .option("--no-air", "take the test station as packets, not through the modulator and demodulator")
  .addOption(service)
  .addOption(size)
  .addOption(aspectMode)
  .addOption(language)
  .addOption(webhook)
  .addOption(mqtt)
  .action(async (sources: string[], options: WatchOptions) => (await import("./watch.ts")).watch(sources, options));

addReader("scan", "List the channels.")
  .argument("<sources...>", `${SOURCE_HELP}; or a file of sections, or a folder of recordings`)
  .option("--json", "print JSON")
  .addOption(
    new Option("--band <name>", "try each channel of a band plan, with rtl_tcp://HOST or dvb://").choices(BAND_NAMES),
  )
  .option("--state <dir>", "also merge them into the channel list in this folder", parseFolder)
  .action(async (sources: string[], options: ScanOptions) => (await import("./scan.ts")).scan(sources, options));

addReader("guide", "List the programmes.")
  .argument("<sources...>", `${SOURCE_HELP}; or a file of sections, or a folder of recordings`)
  .option("--json", "print JSON")
  .addOption(new Option("--xmltv", "print XMLTV").conflicts("json"))
  .action(async (sources: string[], options: GuideOptions) => (await import("./guide.ts")).guide(sources, options));

addChannelsCommands(addCommand("channels", "Show, import or export the stored channel list."));

addReader("decode", "Write what the decoders give.")
  .argument("<source>", `${SOURCE_HELP}; or a bare video or audio stream`)
  .addOption(service)
  .option("--video <file>", "write each frame as YUV4MPEG2, or to standard output for -")
  .option("--audio <file>", "write 16-bit WAV, or to standard output for -")
  .option("--captions <file>", "write the captions as WebVTT, or to standard output for -")
  .option("--caption-track <id>", "such as cc3, service2, teletext888 or arib2 (default: the first with text)")
  .addOption(new Option("--downmix <mode>", "how to fold the channels").choices(DOWNMIXES).default("none"))
  .addOption(new Option("--dual-mono <choice>", "which of two programmes").choices(DUAL_MONO_CHOICES).default("main"))
  .addOption(
    new Option("--loudness <mode>", "dialogue level and dynamic range control")
      .choices(["off", "line", "rf"])
      .default("off"),
  )
  .addOption(threads)
  .action(async (source: string, options: DecodeOptions) => (await import("./decode.ts")).decode(source, options));

addReader("snapshot", "Run the whole box to a moment of the source, and save the screen.")
  .argument("<source>", SOURCE_HELP)
  .requiredOption("-o, --output <file>", "the PNG file to write")
  .addOption(service)
  .option("--at <seconds>", "the moment (default: the end of the source)", parseSeconds)
  .option("--keys <list>", "keys to press just before it; key@seconds gives one its own time", parseKeys)
  .option("--no-osd", "leave out the on-screen display")
  .addOption(size)
  .addOption(aspectMode)
  .addOption(language)
  .action(async (source: string, options: SnapshotOptions) =>
    (await import("./snapshot.ts")).snapshot(source, options),
  );

addReader("demod", "Turn I/Q into transport packets.")
  .argument("<source>", "a SigMF recording, raw I/Q, rtl_tcp://HOST, dvb://, - for standard input, or station:air")
  .requiredOption("-o, --output <file>", "the transport stream to write, or - for standard output")
  .addOption(new Option("--layer <name>", "this layer alone").choices(LAYER_NAMES))
  .addOption(threads)
  .option("--json", "print the signal's figures as JSON")
  .action(async (source: string, options: DemodOptions) => (await import("./demod.ts")).demod(source, options));

addReader("alerts", "Print each warning as it arrives.")
  .argument("<source>", SOURCE_HELP)
  .option("--json", "print a line of JSON for each")
  .addOption(webhook)
  .addOption(mqtt)
  .action(async (source: string, options: AlertsOptions) => (await import("./alerts.ts")).alerts(source, options));

addReader("record", "Write one service as a stream that stands alone.")
  .argument("<source>", SOURCE_HELP)
  .requiredOption("-o, --output <file>", "the transport stream to write, or - for standard output")
  .addOption(service)
  .option("--duration <seconds>", "stop after this long (default: at the end of the source, or Ctrl-C)", parseSeconds)
  .action(async (source: string, options: RecordOptions) => (await import("./record.ts")).record(source, options));

addTransmitOptions(addCommand("transmit", "Turn packets into I/Q samples."))
  .argument("<sources...>", "a transport stream, - for standard input, or station:; one in all, or one for each layer")
  .action(async (sources: string[], options: TransmitOptions) =>
    (await import("./transmit.ts")).transmit(sources, options),
  );

addInspectOptions(addReader("inspect", "Show a source's signal, tables, descriptors, streams and errors."))
  .argument("<source>", `${SOURCE_HELP}; or a bare video or audio stream`)
  .action(async (source: string, options: InspectOptions) => (await import("./inspect.ts")).inspect(source, options));
