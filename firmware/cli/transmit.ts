import { setImmediate } from "node:timers/promises";
import { OutputFile } from "../../hal/file/output-file.ts";
import { SigmfWriter } from "../../hal/file/sigmf-writer.ts";
import { SAMPLE_ENCODINGS } from "../../hal/ports/samples.ts";
import { SourceError } from "../../hal/ports/tuner.ts";
import { Channel, TU6, type ChannelOptions } from "../station/channel.ts";
import { formatBitRate } from "../station/demand.ts";
import { choosePlan, shortfalls } from "../station/isdb/choice.ts";
import { Modulator } from "../station/isdb/modulator.ts";
import { frameSeconds } from "../station/isdb/plan.ts";
import { Playout } from "../station/isdb/playout.ts";
import { Pacer, type OverloadHandler } from "../station/pacer.ts";
import { scriptProblem } from "../station/warnings/script.ts";
import { interruptible, onInterruption } from "./support/interruption.ts";
import { clearProgress, counted, UsageError, warn } from "./support/messages.ts";
import { Progress } from "./support/progress.ts";
import { checkOutputs } from "./support/same-file.ts";
import { STATION_NAME } from "./support/sources.ts";
import type { TransmitOptions } from "./transmit-options.ts";
import { describePlan } from "./transmit/describe.ts";
import { openMeasured, type MeasuredSource } from "./transmit/inputs.ts";
import { Warnings } from "./transmit/warnings.ts";
import { destinationsOf, wishesOf } from "./transmit/wishes.ts";

const SIGMF_ENDING = /\.sigmf(-meta|-data)?$/i;
/** The test station has no end, and would fill a disk in minutes. */
const STATION_SECONDS = 10;
/** Time for a receiver to find the signal and read a whole TMCC. */
const LEAD_IN = { frames: 3, seconds: 0.25 };

function checkFiles(names: readonly string[], output: string): void {
  if (names.filter((name) => name === "-").length > 1)
    throw new UsageError("standard input can be only one of the sources");
  const stem = output.replace(SIGMF_ENDING, "");
  const files = stem === output ? [output] : [`${stem}.sigmf-meta`, `${stem}.sigmf-data`];
  for (const name of names) checkOutputs(name, files);
}

function channelOptions(options: TransmitOptions): ChannelOptions {
  const { invert, dc, imbalance, seed, output } = options;
  return {
    cnDb: options.cn,
    paths: options.profile && TU6,
    echoes: options.echo,
    dopplerHz: options.doppler,
    offsetHz: options.offset,
    clockPpm: options.ppm,
    rateHz: options.rate,
    encoding: options.format ?? SAMPLE_ENCODINGS.find((encoding) => output.toLowerCase().endsWith(`.${encoding}`)),
    invert,
    dc,
    imbalance,
    seed,
  };
}

/** Layers that the user chose must carry the source. Where the choice was ours, it goes slowly, with one warning. */
function overloadHandler(name: string, chosenByUser: boolean): OverloadHandler {
  let warned = false;
  return (needed, carried) => {
    const rates = `${name} needs ${formatBitRate(needed)}, and its layer carries ${formatBitRate(carried)}`;
    if (chosenByUser) throw new SourceError(`${rates}: choose a faster layer, or give --back-to-back`);
    if (!warned) warn(`${rates}: it is sent whole, but more slowly than its clock`);
    warned = true;
  };
}

/** Shows how far the work has come, by the packets of the sources or by the time to be sent. */
function progressOf(inputs: readonly MeasuredSource[], seconds: number): (playout: Playout, sent: number) => void {
  const progress = new Progress("Modulating");
  const total = inputs.reduce((sum, { packets = Infinity }) => sum + packets, 0);
  return (playout, sent) => {
    const fraction = Math.max(sent / total, playout.seconds / seconds);
    progress.update(fraction > 0 ? fraction : undefined, `${playout.seconds.toFixed(1)} s of signal`);
  };
}

export async function transmit(names: readonly string[], options: TransmitOptions): Promise<void> {
  const { output } = options;
  const paced = !options.backToBack;
  const seconds = options.duration ?? (names.includes(STATION_NAME) && output !== "-" ? STATION_SECONDS : Infinity);
  checkFiles(names, output);
  const problem = scriptProblem(options.warning ?? []);
  if (problem) throw new UsageError(problem);
  const wishes = wishesOf(options);
  const loads = [];
  for (const [index, destination] of destinationsOf(wishes, names.length).entries()) {
    const input = await openMeasured(names[index] ?? "", paced, seconds);
    const overloaded = overloadHandler(input.source.name, wishes.units[destination.unit]?.hierarchy !== undefined);
    loads.push({ ...destination, ...input, overloaded });
  }
  const plan = choosePlan(wishes, loads);
  for (const { load, needed, carried } of shortfalls(plan, loads)) loads[load]?.overloaded(needed, carried);

  const warnings = new Warnings(
    options,
    loads.flatMap(({ services }) => services),
    frameSeconds(plan.ofdm),
  );
  const modulator = new Modulator(plan);
  const channel = new Channel(modulator.baseband, channelOptions(options));
  if (channel.share < 1)
    warn(`at this rate and offset the output holds ${Math.round(channel.share * 100)}% of the signal's band`);
  const description = describePlan(plan);
  const file = SIGMF_ENDING.test(output)
    ? new SigmfWriter(output, channel.format, description.join("; "))
    : new OutputFile(output);

  const programmes = loads.map((load) => {
    const feed = interruptible(load.source).open();
    return { ...load, feed, pacer: new Pacer(feed, paced, load.overloaded) };
  });
  const leadFrames = options.leadIn ?? Math.max(LEAD_IN.frames, Math.ceil(LEAD_IN.seconds / frameSeconds(plan.ofdm)));
  const playout = new Playout(plan, programmes, { leadFrames, seconds, leastSeconds: warnings.seconds });
  const sent = (): number => programmes.reduce((sum, { pacer }) => sum + pacer.sent, 0);
  const showProgress = progressOf(loads, seconds);
  onInterruption(() => playout.stop());
  try {
    for (let frame = await playout.next(); frame; frame = await playout.next()) {
      for (const bytes of channel.carry(modulator.frame(warnings.addTo(frame)))) file.write(bytes);
      showProgress(playout, sent());
      // Ctrl-C is seen only between turns of the event loop.
      await setImmediate();
    }
    for (const bytes of channel.end()) file.write(bytes);
  } finally {
    file.close();
    for (const { feed } of programmes) feed.close();
  }

  clearProgress();
  const { encoding, rateHz } = channel.format;
  const result = `Sent ${counted(sent(), "packet")} in ${playout.seconds.toFixed(2)} s of ${encoding} at ${Number(rateHz.toFixed(3))} samples a second.`;
  (output === "-" ? console.error : console.log)(`${description.join("\n  ")}\n${result}`);
}
