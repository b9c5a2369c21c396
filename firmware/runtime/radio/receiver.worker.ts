import { serveJob } from "../threads/job.ts";
import { receiverHandler } from "./receiver-job.ts";

serveJob(receiverHandler());
