import { serveJob } from "../threads/job.ts";
import { audioHandler } from "./audio-job.ts";

serveJob(audioHandler());
