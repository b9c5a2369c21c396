import { FileSource, PipeSource } from "../../../hal/file/source.ts";
import { SourceError, type Source } from "../../../hal/ports/tuner.ts";
import { identify, type Content } from "../../runtime/reception/identify.ts";
import { Peek } from "../../runtime/reception/peek.ts";
import { Survey } from "../../runtime/reception/survey.ts";
import { TEST_STATION } from "../../station/station.ts";

export const STATION_NAME = "station:";

export type Input =
  | { readonly kind: "transport-stream"; readonly source: Source; readonly survey: Survey }
  | (Exclude<Content, { kind: "transport-stream" }> & { readonly source: Source });

export type Broadcast = Extract<Input, { kind: "transport-stream" }>;

function findSource(name: string): Source {
  if (name === "-") return new PipeSource("standard input", process.stdin);
  if (name === STATION_NAME) return TEST_STATION;
  const scheme = /^([a-z][\w+.-]+):\/\//i.exec(name)?.[1];
  if (scheme) throw new SourceError(`cannot open ${name}: ${scheme} sources are not supported`);
  return new FileSource(name);
}

/** Opens what the user named and looks at its start, for the service given or the default one. */
export async function openInput(name: string, serviceId?: number): Promise<Input> {
  const peek = new Peek(findSource(name));
  try {
    const content = await identify(peek);
    if (content.kind !== "transport-stream") return { ...content, source: peek.rewind() };
    const survey = await Survey.take(peek, serviceId);
    return { ...content, survey, source: peek.rewind() };
  } catch (error) {
    peek.close();
    throw error;
  }
}

/** For commands that run the box, which needs services to tune to. */
export async function openBroadcast(name: string, serviceId?: number): Promise<Broadcast> {
  const input = await openInput(name, serviceId);
  if (input.kind === "transport-stream") return input;
  throw new SourceError(
    `${input.source.name} is a bare ${input.kind} stream, not a broadcast; "rooftop decode" can read it`,
  );
}
