import { ENTRY_POINT, type Message } from "./api.ts";
import { Television } from "./television.ts";

let television: Television | undefined;

function handleMessage(json: string): string {
  const { event, now } = JSON.parse(json) as Message;
  if (event.type === "start") television = new Television(event);
  return JSON.stringify(television?.handle(event, now) ?? []);
}

Object.assign(globalThis, { [ENTRY_POINT]: handleMessage });
