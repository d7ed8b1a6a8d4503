import { defineConfig } from "vite";
import app, { treeshake } from "./vite.config.ts";

// The reference's style and script, which `docs` copies, and what reference.html draws it with.
export default defineConfig({
  base: "./",
  publicDir: false,
  build: {
    outDir: "dist/reference",
    modulePreload: false,
    reportCompressedSize: false,
    cssTarget: app.build?.cssTarget,
    rolldownOptions: {
      treeshake,
      input: { site: "src/reference/site.ts", live: "src/reference/live.ts", style: "src/reference/site.css" },
      output: {
        entryFileNames: "[name].js",
        chunkFileNames: "[name]-[hash].js",
        assetFileNames: "site.css",
        codeSplitting: { groups: [{ name: "client", test: /core\/client\/(session|connect)\.ts$/ }] },
      },
    },
  },
});
