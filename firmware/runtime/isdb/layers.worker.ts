import { serveJob } from "../threads/job.ts";
import { layerHandler } from "./layer-job.ts";

serveJob(layerHandler());
