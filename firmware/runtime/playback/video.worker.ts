import { serveJob } from "../threads/job.ts";
import { videoHandler } from "./video-job.ts";

serveJob(videoHandler());
