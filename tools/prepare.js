// Mends `npm install --global git+…`. To build a package from git, npm runs a second install inside its clone, and that
// one inherits --global. It fetches no build tools, and it replaces the package's folder, into which the first is still
// unpacking dependencies, with a link to the clone, which is then deleted. Plain JavaScript, since nothing is installed yet.
import { execSync } from "node:child_process";
import { cpSync, existsSync, lstatSync, mkdirSync, realpathSync, renameSync, rmSync, unlinkSync } from "node:fs";
import { join } from "node:path";

const { npm_config_global: global, npm_config_global_prefix: prefix = "", _PACOTE_NO_PREPARE_: fromGit } = process.env;
const home = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules/rooftop");

/**
 * @param {string} cwd
 * @param {string} command
 */
function npm(cwd, command) {
  execSync(`npm ${command} --ignore-scripts --global=false --prefix .`, {
    cwd,
    stdio: ["ignore", process.stderr, process.stderr],
  });
}

/** They are chosen as the first install chose them, and put in place at one stroke, since it may not have finished. */
function restoreDependencies() {
  const [staging, modules] = [join(home, "staging"), join(home, "node_modules")];
  cpSync("package.json", join(staging, "package.json"));
  npm(staging, "install --omit=dev --include=optional --no-package-lock");
  if (existsSync(modules)) renameSync(modules, join(staging, "incomplete"));
  renameSync(join(staging, "node_modules"), modules);
  rmSync(staging, { recursive: true, maxRetries: 5 });
}

const isLink = global && fromGit && lstatSync(home, { throwIfNoEntry: false })?.isSymbolicLink();
const displaced = isLink && realpathSync(home) === realpathSync(".");
if (displaced) {
  // This comes first, so that nothing more is unpacked into the clone.
  unlinkSync(home);
  mkdirSync(home, { recursive: true });
}
// This also serves `npm pack` and `npm install --global .` in a fresh clone.
if (!existsSync("node_modules/tsx")) npm(".", "ci --include=dev");
if (displaced) restoreDependencies();
