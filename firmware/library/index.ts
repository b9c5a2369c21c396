// What `import … from "rooftop"` gives. It is a promise for all later releases, so no type here comes from the runtime.
export { AudioDecoder, type AudioCodec, type AudioFrame, type Speaker } from "./audio-decoder.ts";
export type { CodedBytes } from "./coded-bytes.ts";
export { Demodulator, type DemodulatorOptions, type Signal } from "./demodulator.ts";
export {
  Demultiplexer,
  type Codec,
  type DemultiplexerOptions,
  type Payload,
  type Service,
  type Stream,
} from "./demultiplexer.ts";
export { VideoDecoder, type VideoCodec, type VideoFrame } from "./video-decoder.ts";
