import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { defineConfig, type Plugin } from "vite";
import app, { treeshake } from "./vite.config.ts";

// Unzips the viewer, and runs it as an inline script, which the file's policy admits by its hash.
const LOADER = `const zipped = Uint8Array.from(atob(document.getElementById("viewer").textContent), (char) => char.charCodeAt(0));
new Response(new Blob([zipped]).stream().pipeThrough(new DecompressionStream("gzip"))).text().then((textContent) =>
  document.body.append(Object.assign(document.createElement("script"), { type: "module", textContent })));`;

const hashOf = (script: string) => `sha256-${createHash("sha256").update(script).digest("base64")}`;

const pack: Plugin = {
  name: "pack-viewer",
  generateBundle: {
    // After Vite has finished the code.
    order: "post",
    handler(_, bundle) {
      const code = Object.values(bundle).find((file) => file.type === "chunk")?.code ?? "";
      for (const name of Object.keys(bundle)) delete bundle[name];
      const viewer = { loader: LOADER, code: gzipSync(code).toString("base64"), hashes: [LOADER, code].map(hashOf) };
      this.emitFile({ type: "asset", fileName: "viewer.json", source: JSON.stringify(viewer) });
    },
  },
};

// The viewer that every HTML export carries: one script, with its styles in it.
export default defineConfig({
  base: "./",
  publicDir: false,
  plugins: [app.plugins, pack],
  // The file may start no worker, so none is built.
  worker: { plugins: () => [{ name: "no-workers", load: () => "" }] },
  build: {
    ...app.build,
    emptyOutDir: false,
    modulePreload: false,
    rolldownOptions: { treeshake, input: "src/viewer/main.tsx", output: { codeSplitting: false } },
  },
});
