// A process that stores one channel list after another until it is killed, and prints the number of each that is safe.
import { open } from "node:fs/promises";
import { DOCUMENTS } from "../../app/api/documents.ts";
import { Documents } from "../../firmware/runtime/storage/documents.ts";
import { FolderStorage } from "../../hal/file/storage.ts";
import { SystemClock } from "../../hal/system/clock.ts";

const [folder, manner] = process.argv.slice(2);
const documents = new Documents(new FolderStorage(folder), new SystemClock(), (_, __, message) => {
  throw new Error(message);
});

async function writeInPlace(text: string) {
  const file = await open(`${folder}/channels.json`, "w");
  await file.writeFile(text);
  await file.close();
}

let { generation } = JSON.parse((await documents.load("channels", DOCUMENTS.channels)) ?? '{"generation": 0}');
for (;;) {
  const channels = Array.from({ length: 200 }, (_, serviceId) => ({ serviceId, name: `Channel ${serviceId}` }));
  const text = JSON.stringify({ version: 1, generation: ++generation, channels });
  if (manner === "in-place") await writeInPlace(text);
  else documents.save("channels", text);
  await documents.flush();
  console.log(generation);
}
