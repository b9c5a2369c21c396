import { Worker } from "node:worker_threads";

/** It needs a thread of its own to be heard while the main one is in an endless loop. */
const WATCHER = `
const { parentPort, workerData: seconds } = require("node:worker_threads");
let timer;
parentPort.on("message", (lastWords) => {
  clearTimeout(timer);
  timer = setTimeout(() => {
    require("node:fs").writeSync(1, lastWords + "\\n");
    process.kill(process.pid, "SIGKILL");
  }, 1000 * seconds);
});`;

/** Returns a function that must be called again within `seconds`, or the process prints what it was last given and dies. */
export function startWatchdog(seconds: number) {
  const worker = new Worker(WATCHER, { eval: true, workerData: seconds, execArgv: [] });
  return (lastWords: string) => worker.postMessage(lastWords);
}
