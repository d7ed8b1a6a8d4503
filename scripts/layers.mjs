// Fails if an import points against the order of the layers, or if sibling folders import each other in a circle.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

/** Bottom first. Folders in one word sit side by side, and "." stands for the files beside the folders. */
const ORDER = {
  src: "core demo ui|node embed|reference|viewer manual",
  "src/core": "base json secrets trace|schema|content transport client features",
  "src/core/client": "settings protocol auth|detect|extensions .",
  "src/ui": "kit state views panes features shell .",
  "src/ui/features": readdirSync("src/ui/features").join("|"),
  "src/node": "terminal|network|page bridge|record|replay|server cli",
};

/** Static, lazy and type imports, and workers. */
const IMPORT = /(?:from |import |import\(|new URL\()"(\.[^"?]*)/g;

const files = readdirSync("src", { recursive: true })
  .map((name) => `src/${name.replaceAll("\\", "/")}`)
  .filter((path) => /(?<!\.test)\.tsx?$/.test(path));

const fileOf = (path) => files.find((file) => file.startsWith(`${path}/index.`)) ?? path;

/** For each folder, the imports between its children, each with one example. */
const graphs = new Map();
for (const file of files) {
  for (const [, specifier] of readFileSync(file, "utf8").matchAll(IMPORT)) {
    const from = posix.dirname(file).split("/");
    const to = posix.dirname(fileOf(posix.join(posix.dirname(file), specifier))).split("/");
    const depth = [...from, "."].findIndex((name, index) => name !== (to[index] ?? "."));
    if (depth < 1) continue;
    const parent = from.slice(0, depth).join("/");
    const edge = { from: from[depth] ?? ".", to: to[depth] ?? ".", example: `${file} imports ${specifier}` };
    graphs.set(parent, [...(graphs.get(parent) ?? []), edge]);
  }
}

function leadsTo(edges, from, goal, seen = new Set()) {
  if (from === goal) return true;
  seen.add(from);
  return edges.some((edge) => edge.from === from && !seen.has(edge.to) && leadsTo(edges, edge.to, goal, seen));
}

const faults = [];
for (const [parent, edges] of graphs) {
  const layers = ORDER[parent]?.split(" ").map((layer) => layer.split("|"));
  const rank = (name) => layers.findIndex((layer) => layer.includes(name));
  for (const { from, to, example } of edges) {
    if (!layers) {
      if (leadsTo(edges, to, from)) faults.push(`${example}: ${from} and ${to} form a circle in ${parent}.`);
    } else if (rank(from) < 0 || rank(to) < 0)
      faults.push(`${example}: give ${rank(from) < 0 ? from : to} a place among the layers of ${parent}.`);
    else if (rank(from) <= rank(to)) faults.push(`${example}: ${from} is not above ${to}.`);
  }
}
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
