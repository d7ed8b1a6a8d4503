import { defineConfig } from "vite";
import manifest from "./package.json" with { type: "json" };

// The command. Only the runtime dependencies stay outside the bundle, which keeps an install small.
export default defineConfig({
  publicDir: false,
  ssr: { noExternal: true, external: Object.keys(manifest.dependencies) },
  build: {
    ssr: "src/node/cli/main.ts",
    outDir: "dist/cli",
    target: "node20",
    reportCompressedSize: false,
    rolldownOptions: { output: { chunkFileNames: "[name]-[hash].js" } },
  },
});
