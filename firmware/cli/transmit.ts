import { setImmediate } from "node:timers/promises";
import { OutputFile } from "../../hal/file/output-file.ts";
import { sigmfOutputs, SigmfWriter } from "../../hal/file/sigmf-writer.ts";
import { SAMPLE_ENCODINGS } from "../../hal/ports/samples.ts";
import type { Feed } from "../../hal/ports/tuner.ts";
import { Channel, TU6, type ChannelOptions } from "../station/channel.ts";
import { Pacer } from "../station/pacer.ts";
import { interruptible, onInterruption } from "./support/interruption.ts";
import { clearProgress, counted, printReport, UsageError, warn } from "./support/messages.ts";
import { Progress } from "./support/progress.ts";
import { checkOutputs } from "./support/same-file.ts";
import { isEndless } from "./support/sources.ts";
import type { TransmitOptions } from "./transmit-options.ts";
import { atscTransmission } from "./transmit/atsc.ts";
import type { MeasuredSource } from "./transmit/inputs.ts";
import { isdbTransmission } from "./transmit/isdb.ts";

/** The test station has no end, and would fill a disk in minutes. */
const STATION_SECONDS = 10;

function checkFiles(names: readonly string[], output: string): void {
  if (names.filter((name) => name === "-").length > 1)
    throw new UsageError("standard input can be only one of the sources");
  for (const name of names) checkOutputs(name, sigmfOutputs(output) ?? [output]);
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

/** Shows how far the work has come, by the packets of the sources or by the time to be sent. */
function progressOf(inputs: readonly MeasuredSource[], seconds: number): (signalSeconds: number, sent: number) => void {
  const progress = new Progress("Modulating");
  const total = inputs.reduce((sum, { packets = Infinity }) => sum + packets, 0);
  return (signalSeconds, sent) => {
    const fraction = Math.max(sent / total, signalSeconds / seconds);
    progress.update(fraction > 0 ? fraction : undefined, `${signalSeconds.toFixed(1)} s of signal`);
  };
}

export async function transmit(names: readonly string[], options: TransmitOptions): Promise<void> {
  const { output } = options;
  const paced = !options.backToBack;
  const seconds = options.duration ?? (names.some(isEndless) && output !== "-" ? STATION_SECONDS : Infinity);
  checkFiles(names, output);
  const prepare = options.standard === "atsc" ? atscTransmission : isdbTransmission;
  const transmission = await prepare(names, options, seconds);
  const { loads, baseband, description } = transmission;
  const chosen = channelOptions(options);
  const channel = new Channel(baseband, { ...chosen, encoding: chosen.encoding ?? transmission.encoding });
  if (channel.share < 1)
    warn(`at this rate and offset the output holds ${Math.round(channel.share * 100)}% of the signal's band`);
  const file = sigmfOutputs(output)
    ? new SigmfWriter(output, channel.format, description.join("; "))
    : new OutputFile(output);

  const feeds: Feed[] = [];
  const pacers: Pacer[] = [];
  const { playout, next } = transmission.start(({ source, overloaded, address }) => {
    const feed = interruptible(source).open();
    const pacer = new Pacer(feed, paced, overloaded, address);
    feeds.push(feed);
    pacers.push(pacer);
    return pacer;
  });
  const sent = (): number => pacers.reduce((sum, pacer) => sum + pacer.sent, 0);
  const showProgress = progressOf(loads, seconds);
  onInterruption(() => playout.stop());
  try {
    for (let frame = await next(); frame; frame = await next()) {
      for (const bytes of channel.carry(frame)) file.write(bytes);
      showProgress(playout.seconds, sent());
      // Ctrl-C is seen only between turns of the event loop.
      await setImmediate();
    }
    for (const bytes of channel.end()) file.write(bytes);
  } finally {
    file.close();
    for (const feed of feeds) feed.close();
  }

  clearProgress();
  const { encoding, rateHz } = channel.format;
  const result = `Sent ${counted(sent(), "packet")} in ${playout.seconds.toFixed(2)} s of ${encoding} at ${Number(rateHz.toFixed(3))} samples a second.`;
  printReport(`${description.join("\n  ")}\n${result}`, output);
}
