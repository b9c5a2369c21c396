// `npm run station-clips` makes the test station's clips again. It needs FFmpeg.
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createCanvas } from "@napi-rs/canvas";
import { CLIP_PIDS, CLIP_SECONDS, STATION_SERVICES } from "../../firmware/station/services.ts";
import { BEAT_SECONDS, drawCard, MARK_SECONDS, sinceMark, type Card } from "./test-card.ts";

const SAMPLE_RATE = 48_000;
const BEEP_LEVEL = 0.25;
const FADE_SECONDS = 0.002;
const GOP_SECONDS = 0.8;
/** A pentatonic scale, a note for each beat. */
const NOTES_HZ = [440, 494, 554, 659, 740, 880];
const LFE = { channel: 3, hz: 60 };

interface Recipe extends Omit<Card, "title" | "beats"> {
  readonly width: number;
  readonly height: number;
  readonly frameRate: number;
  readonly matrix: "bt709" | "bt470bg" | "smpte170m";
  readonly quantiser: number;
  readonly channels: number;
  /** A label and the channels that beep, in WAV order. */
  readonly beats: readonly (readonly [string, ...number[]])[];
  readonly audio: string;
  readonly audioFrameSamples: number;
}

const STEREO_BEATS = [
  ["Left", 0],
  ["Right", 1],
  ["Both", 0, 1],
] as const;

const RECIPES: Record<(typeof STATION_SERVICES)[number]["clip"], Recipe> = {
  hd: {
    subtitle: "1080i · 16:9 · AC-3 5.1",
    shape: 16 / 9,
    sky: ["#2b1b6b", "#ff8a4c"],
    width: 1440,
    height: 1080,
    frameRate: 30,
    quantiser: 7,
    matrix: "bt709",
    channels: 6,
    beats: [
      ["Left", 0],
      ["Centre", 2],
      ["Right", 1],
      ["Right surround", 5],
      ["Left surround", 4],
      ["All", 0, 1, 2, 3, 4, 5],
    ],
    audio: "-c:a ac3 -b:a 256k",
    audioFrameSamples: 1536,
  },
  wide: {
    subtitle: "576i · 16:9 · MPEG Layer II",
    shape: 16 / 9,
    sky: ["#063a6b", "#3fe0c5"],
    width: 720,
    height: 576,
    frameRate: 25,
    quantiser: 5,
    matrix: "bt470bg",
    channels: 2,
    beats: STEREO_BEATS,
    audio: "-c:a mp2 -b:a 128k",
    audioFrameSamples: 1152,
  },
  classic: {
    subtitle: "480i · 4:3 · AAC",
    shape: 4 / 3,
    sky: ["#6b0f4b", "#ffd23f"],
    width: 720,
    height: 480,
    frameRate: 30,
    quantiser: 5,
    matrix: "smpte170m",
    channels: 2,
    beats: STEREO_BEATS,
    audio: "-c:a aac -b:a 96k -aac_pns 0",
    audioFrameSamples: 1024,
  },
};

/** Each field is drawn at its own time, top field first. */
function writePictures(path: string, title: string, recipe: Recipe): void {
  const { width, height, frameRate } = recipe;
  const card = { ...recipe, title, beats: recipe.beats.map(([label]) => label) };
  const context = createCanvas(width, height).getContext("2d");
  const frame = new Uint8Array(width * height * 4);
  for (let field = 0; field < Math.round(CLIP_SECONDS * frameRate * 2); field++) {
    drawCard(context, card, field / frameRate / 2);
    const { data } = context.getImageData(0, 0, width, height);
    for (let row = field % 2; row < height; row += 2)
      frame.set(data.subarray(row * width * 4, (row + 1) * width * 4), row * width * 4);
    if (field % 2 === 1) appendFileSync(path, frame);
  }
}

/** The ends are silent, so that the loop has no seam. */
function writeSound(path: string, { channels, beats }: Recipe): void {
  const samples = new Float32Array(Math.round(CLIP_SECONDS * SAMPLE_RATE) * channels);
  for (let frame = 0; frame < samples.length / channels; frame++) {
    const time = frame / SAMPLE_RATE;
    const beat = Math.floor(time / BEAT_SECONDS);
    const into = sinceMark(time);
    const level =
      BEEP_LEVEL * Math.max(0, Math.min(1, into / FADE_SECONDS, (MARK_SECONDS - into) / (10 * FADE_SECONDS)));
    const [, ...sounding] = beats[beat % beats.length] ?? [""];
    for (const channel of sounding) {
      const hz = channel === LFE.channel ? LFE.hz : (NOTES_HZ[beat] ?? 0);
      samples[frame * channels + channel] = level * Math.sin(2 * Math.PI * hz * into);
    }
  }
  writeFileSync(path, samples);
}

function makeClip(name: keyof typeof RECIPES, title: string, scratch: string): void {
  const recipe = RECIPES[name];
  const { width, height, frameRate, matrix } = recipe;
  const [pictures, sound] = [join(scratch, "pictures"), join(scratch, "sound")];
  writePictures(pictures, title, recipe);
  writeSound(sound, recipe);
  const words = (text: string): string[] => text.trim().split(/\s+/);
  const audioFrames = Math.round((CLIP_SECONDS * SAMPLE_RATE) / recipe.audioFrameSamples);
  execFileSync("ffmpeg", [
    ...words(`-y -v error -f rawvideo -pix_fmt rgba -s ${width}x${height} -r ${frameRate} -i`),
    pictures,
    ...words(`-f f32le -ar ${SAMPLE_RATE} -ac ${recipe.channels} -i`),
    sound,
    ...words(`
      -vf scale=interl=1:out_color_matrix=${matrix},format=yuv420p -colorspace ${matrix} -aspect ${recipe.shape}
      -c:v mpeg2video -flags:v +ilme+ildct+bitexact -top 1 -q:v ${recipe.quantiser} -g ${Math.round(GOP_SECONDS * frameRate)} -bf 2 -intra_vlc 1
      -mbd rd -trellis 1 ${recipe.audio} -flags:a +bitexact -bsf:a noise=drop=gte(n\\,${audioFrames}):amount=0
      -streamid 0:${CLIP_PIDS.video} -streamid 1:${CLIP_PIDS.audio} -pes_payload_size 0 -pat_period 5 -sdt_period 5
      -fflags +bitexact -f mpegts firmware/station/clips/${name}.m2t`),
  ]);
  rmSync(pictures);
}

const scratch = mkdtempSync(join(tmpdir(), "rooftop-clips-"));
try {
  for (const { clip, name } of STATION_SERVICES) makeClip(clip, name, scratch);
} finally {
  rmSync(scratch, { recursive: true });
}
