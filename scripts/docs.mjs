// npm run docs: writes the pages of the manual that come from the code.
import { writeFileSync } from "node:fs";
import { runnerImport } from "vite";

const { module } = await runnerImport("./src/manual/index.ts");
for (const [path, text] of Object.entries(module.GENERATED)) writeFileSync(path, text);
