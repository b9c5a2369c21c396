import { Option, type Command } from "commander";
import type { ChannelsOptions } from "./channels.ts";
import { LIST_FORMATS } from "./channels/list-formats.ts";
import { examplesOf } from "./examples.ts";
import { parseFolder } from "./support/arguments.ts";

/** Gives `rooftop channels` its three commands. */
export function addChannelsCommands(channels: Command): void {
  const add = (name: "list" | "import" | "export", description: string): Command =>
    channels
      .command(name, { isDefault: name === "list" })
      .description(description)
      .requiredOption("--state <dir>", "the folder that holds the channel list", parseFolder)
      .addHelpText("after", examplesOf(`channels ${name}`));

  add("list", "Show the stored channels in the viewer's order (the default).")
    .option("--json", "print JSON")
    // Being the default, it is also what a mistyped command comes to.
    .allowExcessArguments()
    .action(async (options: ChannelsOptions, { args: [stray] }: Command) => {
      if (stray !== undefined) channels.error(`error: unknown command '${stray}'`);
      await (await import("./channels.ts")).listChannels(options);
    });

  add("import", "Merge a dvbv5, zap, VDR or M3U list into the stored one.")
    .argument("<file>", "the list, whose format is detected, or - for standard input")
    .option("--charset <name>", "its character set, such as iso-8859-2 or shift_jis (default: detected)")
    .option("--json", "print the counts and the skipped lines as JSON")
    .action(async (file: string, options: ChannelsOptions) =>
      (await import("./channels.ts")).importChannels(file, options),
    );

  add("export", "Write the stored channels as a list for other programs.")
    .option("-o, --output <file>", "the file to write (default: standard output)")
    .addOption(
      new Option("--format <name>", "the kind of list (default: m3u for a file named so, otherwise dvbv5)").choices(
        LIST_FORMATS,
      ),
    )
    .action(async (options: ChannelsOptions) => (await import("./channels.ts")).exportChannels(options));
}
