// Run as root by `system/init`: `updater.js settle`, or `updater.js install FOLDER`, which succeeds if the box must restart.
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { packagePath } from "../../../firmware/runtime/package-path.ts";
import { PATHS, readIdentity } from "../setup.ts";
import { install, settle, type Installation } from "./updater.ts";

const NOTICE_DRAFT = "/run/notice.new";

const { DISK = "", PARTITION = "", SLOT } = process.env;
const keyFile = packagePath(PATHS.key);
const box: Installation = {
  ...readIdentity(),
  key: existsSync(keyFile) ? readFileSync(keyFile, "utf8") : undefined,
  booted: SLOT === "b" ? "b" : "a",
  disk: DISK,
  partitions: { a: `${PARTITION}2`, b: `${PARTITION}3` },
  notify(notice, detail) {
    console.log(`rooftop: update ${notice.stage}${detail ? `: ${detail}` : ""}`);
    // The draft is where only root can write, so that the firmware cannot put a link in its place.
    writeFileSync(NOTICE_DRAFT, JSON.stringify(notice));
    renameSync(NOTICE_DRAFT, PATHS.notice);
  },
};

const [command, folder = ""] = process.argv.slice(2);
if (command === "settle") await settle(box);
else process.exitCode = (await install(folder, box)) ? 0 : 1;
