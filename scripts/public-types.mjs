import { readFileSync } from "node:fs";

/** A Vite plugin that publishes a file of types, less its first comment, with the declaration of the one export. */
export const publicTypes = (path, fileName, declaration) => ({
  name: "public-types",
  generateBundle() {
    const source = `${readFileSync(path, "utf8").replace(/^.*\n\n/, "")}\nexport declare const ${declaration};\n`;
    this.emitFile({ type: "asset", fileName, source });
  },
});
