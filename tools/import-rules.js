import { dirname, relative, resolve, sep } from "node:path";

const ROOT = resolve(import.meta.dirname, "..");

/**
 * Who may import whom. The first entry that holds a file applies to it. A part may always import from
 * itself; `packages` says whether it may use npm and Node. Boards and commands are free.
 * @type {{ part: RegExp, may: string[], packages: boolean }[]}
 */
const PARTS = [
  { part: /^firmware\/kernels\//, may: [], packages: false },
  { part: /^firmware\/signalling\//, may: [], packages: false },
  {
    part: /^firmware\/runtime\//,
    may: ["firmware/signalling/", "hal/ports/", "app/api.ts", "app/api/"],
    packages: true,
  },
  { part: /^firmware\/station\//, may: ["firmware/runtime/", "firmware/signalling/", "hal/ports/"], packages: true },
  { part: /^firmware\/library\//, may: ["firmware/runtime/", "hal/ports/", "hal/sdr/hertz.ts"], packages: true },
  { part: /^hal\/ports\//, may: [], packages: false },
  { part: /^hal\/[^/]+\//, may: ["hal/ports/"], packages: true },
  { part: /^app\//, may: [], packages: false },
];

/**
 * @param {string} path
 * @returns {string}
 */
function fromRoot(path) {
  return relative(ROOT, path).replaceAll(sep, "/");
}

/** @type {import("eslint").Rule.RuleModule} */
export const importRules = {
  meta: { type: "problem", schema: [], messages: { forbidden: "{{part}} may not import {{target}}." } },
  create(context) {
    const file = fromRoot(context.filename);
    const rule = PARTS.find(({ part }) => part.test(file));
    const home = rule?.part.exec(file)?.[0];
    if (!rule || !home) return {};

    /** @param {import("eslint").Rule.Node} node */
    const check = (node) => {
      const source = "source" in node ? node.source : undefined;
      if (source?.type !== "Literal" || typeof source.value !== "string") return;
      const local = source.value.startsWith(".");
      const target = local ? fromRoot(resolve(dirname(context.filename), source.value)) : source.value;
      const allowed = local ? [home, ...rule.may].some((prefix) => target.startsWith(prefix)) : rule.packages;
      if (!allowed) context.report({ node, messageId: "forbidden", data: { part: home, target } });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
