import { SAMPLE_BYTES, type SampleFormat } from "../../../hal/ports/samples.ts";
import { NoSignalError, type Feed, type Source } from "../../../hal/ports/tuner.ts";
import { Acquisition } from "../isdb/acquisition.ts";
import { FrontEnd } from "../isdb/front-end.ts";
import { SampleStore } from "./sample-store.ts";

/** There is not even a signal that is too weak, or of the wrong kind, to be received. */
export class EmptyChannelError extends NoSignalError {}

/**
 * The same samples, unless their first 85 ms show no OFDM symbols: then the first read rejects with
 * `EmptyChannelError`. The demodulator would go on searching for seconds.
 */
export function squelched(source: Source, format: SampleFormat): Source {
  const open = (): Feed => {
    const feed = source.open();
    let heard: Uint8Array[] | undefined;

    const listen = async (): Promise<Uint8Array[]> => {
      const store = new SampleStore(SAMPLE_BYTES[format.encoding]);
      const sensing = new Acquisition(new FrontEnd(format, store), 0, format.offsetHz ?? 0).sense();
      const chunks: Uint8Array[] = [];
      for (let step = sensing.next(); !step.value; step = sensing.next()) {
        if (step.done) throw new EmptyChannelError(`no signal found in ${source.name}`);
        const bytes = await feed.read();
        if (!bytes) break;
        store.add(bytes);
        chunks.push(bytes);
      }
      return chunks;
    };
    return { ...feed, read: async () => (heard ??= await listen()).shift() ?? feed.read() };
  };
  return { ...source, open };
}
