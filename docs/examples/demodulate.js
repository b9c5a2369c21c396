// Turns a SigMF recording of ISDB-T or ATSC into a transport stream.
//   rooftop transmit station: --duration 1 -o air.sigmf-meta
//   node demodulate.js air.sigmf-meta air.m2t
import { createReadStream, readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { Demodulator } from "rooftop";

const [metadataPath = "air.sigmf-meta", outputPath = "air.m2t"] = process.argv.slice(2);
const { global } = JSON.parse(readFileSync(metadataPath, "utf8"));
const demodulator = new Demodulator({
  encoding: global["core:datatype"].replace("_le", ""),
  sampleRateHz: global["core:sample_rate"],
});

const output = await open(outputPath, "w");
for await (const samples of createReadStream(metadataPath.replace(/meta$/, "data"))) {
  await output.write(await demodulator.push(samples));
}
await output.write(await demodulator.end());
await output.close();

const { signal } = demodulator;
if (!signal) throw new Error("no signal was found");
console.log(
  `${signal.standard}: MER ${signal.merDb} dB, ${signal.packets} packets, ${signal.uncorrectablePackets} lost`,
);
