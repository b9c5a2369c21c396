// The package as a stranger gets it, outside the checkout. Its dependencies come from the configured npm registry.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { rooftop } from "../support/cli.ts";
import { scratchFolder } from "../support/scratch.ts";

const scratch = scratchFolder();
const QUIET = ["--prefer-offline", "--no-audit", "--no-fund"];
const COMMANDS = ["", ...(rooftop(["--help"]).stdout.match(/(?<=^ {2})(?!help|rooftop)[a-z]+/gm) ?? [])];
const SUBCOMMANDS = ["channels list", "channels import", "channels export"];
const JAPANESE_MENU = "snapshot station: --at 0.3 --service 3 --keys menu --language ja -o -";

/** A user's shell, with the installed command on its path, and nothing of the npm that runs these tests. */
function shellWith(bin = "") {
  const own = Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache)$)/.test(name));
  const env = {
    ...Object.fromEntries(own),
    PATH: [bin, dirname(process.execPath), "/usr/bin", "/bin"].join(delimiter),
  };
  const run = (cwd: string, program: string, ...args: string[]) =>
    execFileSync(program, args, { cwd, env, stdio: "pipe", maxBuffer: 2 ** 28 });
  return { env, run, line: (cwd: string, line: string) => run(cwd, "sh", "-c", line) };
}

/** `watch` is kept from the browser and the usual port, and is stopped once it has served its page. */
async function watch(env: NodeJS.ProcessEnv, cwd: string, line: string) {
  const child = spawn("sh", ["-c", `exec ${line} --no-open --port 0`], {
    cwd,
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const exit = once(child, "exit");
  const [url] = await Promise.race([once(child.stdout, "data"), exit]);
  expect(await (await fetch(String(url))).text()).toContain("<title>Rooftop");
  child.kill("SIGINT");
  expect((await exit)[0]).toBe(0);
}

describe("from npm pack", () => {
  const project = scratch("新しい 100% #1");
  const installed = join(project, "node_modules/rooftop");
  const { env, run, line } = shellWith(join(project, "node_modules/.bin"));
  let tarball: { filename: string; size: number; files: { path: string }[] };

  beforeAll(() => {
    // npm builds what it packs, which must not happen under the other tests.
    const manifest = JSON.parse(readFileSync("package.json", "utf8"));
    for (const path of [...manifest.files, "README.md", "LICENSE"])
      cpSync(path, scratch(`packed/${path}`), { recursive: true });
    writeFileSync(scratch("packed/package.json"), JSON.stringify({ ...manifest, scripts: {} }));
    [tarball] = JSON.parse(String(run(scratch("packed"), "npm", "pack", "--json")));
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{"type": "module"}');
    run(project, "npm", "install", ...QUIET, scratch(`packed/${tarball.filename}`));
  });

  it("holds no sources, and weighs under 4 MB", () => {
    expect(tarball.files.filter(({ path }) => /(?<!\.d)\.ts$/.test(path))).toEqual([]);
    expect(tarball.size).toBeLessThan(4e6);
  });

  it.each([...COMMANDS, ...SUBCOMMANDS])(
    "runs the examples of `rooftop %s --help` in an empty folder",
    async (name) => {
      const folder = mkdtempSync(join(project, "試し "));
      const examples = String(line(folder, `rooftop ${name} --help`)).match(/(?<=^ {2})rooftop .*/gm) ?? [];
      expect(examples.at(-1)).toContain(`rooftop ${name}`);
      for (const example of examples) {
        if (example.startsWith("rooftop watch")) await watch(env, folder, example);
        else expect(line(folder, example).length + readdirSync(folder).length, example).toBeGreaterThan(0);
      }
    },
  );

  it("draws Japanese as the checkout does", () => {
    expect(line(project, `rooftop ${JAPANESE_MENU}`).equals(rooftop(JAPANESE_MENU.split(" ")).output)).toBe(true);
  });

  it.each([
    ["demodulate.js", /^isdb-t: MER [\d.]+ dB, [\d]{4,} packets, 0 lost\n$/],
    ["demultiplex.js", /^Service 1: Rooftop HD\n {2}PID 257: mpeg2, \d{6} bytes\n {2}PID 258: ac3, \d{5} bytes\n$/],
    ["decode-video.js", /^\d\d frames of 1440x1080, top-first\n$/],
    ["decode-audio.js", /^FL: -1\d\.\d dBFS\nFR: -1\d\.\d dBFS\n$/],
  ])("runs the library's example %s as its comment says", (name, printed) => {
    cpSync(join(installed, "docs/examples", name), join(project, name));
    const steps = readFileSync(join(project, name), "utf8").match(/(?<=^\/\/ {3}).*/gm) ?? [];
    expect(steps.map((step) => String(line(project, step))).at(-1)).toMatch(printed);
  });

  it.each([
    ["nodenext", "nodenext"],
    ["preserve", "bundler"],
  ])("has types for a strict project with --module %s", (module, moduleResolution) => {
    const folder = join(project, module);
    cpSync(join(installed, "docs/examples"), folder, { recursive: true });
    // This fails if the types have decayed to `any`.
    const misuse = 'import { AudioDecoder } from "rooftop";\n// @ts-expect-error\nnew AudioDecoder("mp3");';
    writeFileSync(join(folder, "misuse.ts"), misuse);
    const strict = { strict: true, exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true, checkJs: true };
    const node = { target: "es2022", lib: ["es2022"], types: ["node"], typeRoots: [resolve("node_modules/@types")] };
    const compilerOptions = { ...strict, ...node, module, moduleResolution, noEmit: true, skipDefaultLibCheck: true };
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    expect(String(line(folder, `"${resolve("node_modules/.bin/tsc")}" || true`))).toBe("");
  });

  it("has a library that needs no package but the kernels' loader", () => {
    for (const name of ["rooftop", "@assemblyscript/loader"])
      cpSync(join(project, "node_modules", name), scratch(`lean/node_modules/${name}`), { recursive: true });
    const names = run(scratch("lean"), "node", "-p", 'Object.keys(require("rooftop")).join()');
    expect(String(names)).toBe("AudioDecoder,Demodulator,Demultiplexer,VideoDecoder\n");
  });
});

it("installs globally from a git URL", () => {
  const [repository, prefix] = [scratch("repository"), scratch("全体 prefix")];
  const { run, line } = shellWith(join(prefix, "bin"));
  const tracked = String(run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")).split("\0");
  // The kernels are brought along, since compiling them again would take most of the test's time.
  for (const path of [...tracked.filter(Boolean), "dist/kernels", "build/kernel-stamps"])
    cpSync(path, join(repository, path), { recursive: true });
  line(repository, "git init -q && git add -f . && git -c user.name=test -c user.email=test@localhost commit -qm All");

  run(scratch(""), "npm", "install", "--global", "--prefix", prefix, ...QUIET, `git+${pathToFileURL(repository)}`);
  expect(line(prefix, `rooftop ${JAPANESE_MENU}`).equals(rooftop(JAPANESE_MENU.split(" ")).output)).toBe(true);
});

it.each(["image", "qemu"])("has an example in `npm run %s -- --help`", (script) => {
  const help = shellWith().run(".", "npm", "run", "--ignore-scripts", script, "--", "--help");
  expect(String(help)).toMatch(new RegExp(`Example:\\n {2}npm run ${script} -- `));
});
