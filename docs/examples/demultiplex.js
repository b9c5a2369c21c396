// Lists the services of a transport stream, with the bytes in each of their streams.
//   rooftop record station: --duration 2 -o hd.m2t
//   node demultiplex.js hd.m2t
import { createReadStream } from "node:fs";
import { Demultiplexer } from "rooftop";

const demultiplexer = new Demultiplexer();
/** @type {Map<number, number>} */
const sizes = new Map();

/** @param {import("rooftop").Payload[]} payloads */
function count(payloads) {
  for (const { stream, bytes } of payloads) sizes.set(stream.pid, (sizes.get(stream.pid) ?? 0) + bytes.length);
}

for await (const bytes of createReadStream(process.argv[2] ?? "hd.m2t")) count(demultiplexer.push(bytes));
count(demultiplexer.end());

for (const { serviceId, name, streams } of demultiplexer.services) {
  console.log(`Service ${serviceId}: ${name ?? "no name"}`);
  for (const { pid, codec } of streams) console.log(`  PID ${pid}: ${codec}, ${sizes.get(pid) ?? 0} bytes`);
}
