import { ENTRY_POINT, QUESTION_NAMES, QUESTION_POINT, type Message, type Questions } from "./api.ts";
import { Television } from "./television.ts";

const firmware = globalThis as unknown as Record<typeof QUESTION_POINT, (name: string, json: string) => string>;
const questions = Object.fromEntries(
  QUESTION_NAMES.map((name) => [
    name,
    (...values: unknown[]): unknown => JSON.parse(firmware[QUESTION_POINT](name, JSON.stringify(values))),
  ]),
) as unknown as Questions;

let television: Television | undefined;

function handleMessage(json: string): string {
  const { event, now } = JSON.parse(json) as Message;
  if (event.type === "start") television = new Television(event, questions);
  return JSON.stringify(television?.handle(event, now) ?? []);
}

Object.assign(globalThis, { [ENTRY_POINT]: handleMessage });
