// Mends `npm install --global git+…`. To build a package from git, npm runs a second install inside its clone, and that
// one inherits --global. It fetches no build tools, and replaces the package's folder with a link to the clone, which is
// then deleted. Plain JavaScript, since nothing is installed yet.
import { execSync } from "node:child_process";
import { cpSync, existsSync, lstatSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";

const { npm_config_global: global, npm_config_global_prefix: prefix = "", _PACOTE_NO_PREPARE_: fromGit } = process.env;

/**
 * @param {string} cwd
 * @param {string} choice
 */
function install(cwd, choice) {
  execSync(`npm ci ${choice} --ignore-scripts --global=false --prefix .`, {
    cwd,
    stdio: ["ignore", process.stderr, process.stderr],
  });
}

// This also serves `npm pack` and `npm install --global .` in a fresh clone.
if (!existsSync("node_modules/tsx")) install(".", "--include=dev");

const home = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules/rooftop");
const isLink = global && fromGit && lstatSync(home, { throwIfNoEntry: false })?.isSymbolicLink();
if (isLink && realpathSync(home) === realpathSync(".")) {
  unlinkSync(home);
  for (const file of ["package.json", "package-lock.json"]) cpSync(file, join(home, file));
  install(home, "--omit=dev --include=optional");
}
