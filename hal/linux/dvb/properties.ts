// Reading and setting a front end's properties, many in one call.
import type { Device } from "../system-calls.ts";
import { FE_GET_PROPERTY, FE_SET_PROPERTY, Properties, Property } from "../uapi/dvb.ts";

export type Setting = readonly [command: number, value: number];
export type Answer = ReturnType<typeof Property.create>;

async function exchange(device: Device, request: number, settings: readonly Setting[]): Promise<Answer[]> {
  const array = new Uint8Array(settings.length * Property.size);
  const properties = settings.map(([cmd, value], index) => Property.at(array, index).assign({ cmd, "u.data": value }));
  await device.ioctl(request, Properties.create({ num: settings.length }).point("props", array));
  return properties;
}

export async function setProperties(device: Device, settings: readonly Setting[]): Promise<void> {
  await exchange(device, FE_SET_PROPERTY, settings);
}

export async function getProperties(device: Device, commands: readonly number[]): Promise<Map<number, Answer>> {
  const answers = await exchange(
    device,
    FE_GET_PROPERTY,
    commands.map((command) => [command, 0]),
  );
  return new Map(answers.map((answer) => [answer.get("cmd"), answer]));
}
