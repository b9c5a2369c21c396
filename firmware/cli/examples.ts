// What each --help ends with. The lines of one command work in an empty folder, one after another.

const RECORD = "record station: --duration 3 -o recording.m2t";
const STORE = "scan station: --state box";
const EXPORT = "channels export --state box -o channels.m3u";
const IMPORT = "channels import channels.m3u --state other-box";

const EXAMPLES = {
  "": ["watch", "snapshot station: --at 1 --keys guide -o screen.png", "scan --help"],
  watch: ["watch", RECORD, "watch recording.m2t --state box"],
  scan: ["scan station:", RECORD, "scan recording.m2t --json --state box"],
  guide: ["guide station: --xmltv > guide.xml"],
  channels: [STORE, "channels --state box"],
  "channels list": [STORE, "channels list --state box --json"],
  "channels import": [STORE, EXPORT, IMPORT],
  "channels export": [STORE, EXPORT],
  decode: [RECORD, "decode recording.m2t --video picture.y4m --audio sound.wav --downmix stereo"],
  snapshot: ["snapshot station: --at 1 --keys menu --language ja -o screen.png"],
  demod: ["transmit station: --duration 0.5 --cn 25 -o air.sigmf-meta", "demod air.sigmf-meta -o stream.m2t"],
  alerts: [
    "transmit station: --duration 1 --warning earthquake:areas=Iwate -o drill.sigmf-meta",
    "alerts drill.sigmf-meta --json",
  ],
  record: ["record station: --service 3 --duration 10 -o programme.m2t"],
  transmit: ["transmit station: --duration 0.5 --standard atsc --cn 20 --echo 5:-6 -o air.sigmf-meta"],
  inspect: [RECORD, "inspect recording.m2t"],
} as const;

export type CommandName = keyof typeof EXAMPLES;

export function examplesOf(name: CommandName): string {
  const lines = EXAMPLES[name].map((line) => `  rooftop ${line}`);
  return `\nExample:\n${lines.join("\n")}\n\nThe source "station:" is the built-in test station.`;
}
