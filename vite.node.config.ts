import { defineConfig } from "vite";
import manifest from "./package.json" with { type: "json" };
import { publicTypes } from "./scripts/public-types.mjs";

// The command, and `mcp-loupe/server`. Only the runtime dependencies stay outside the bundle, which keeps an install small.
export default defineConfig({
  publicDir: false,
  plugins: [publicTypes("src/node/server/api.ts", "server.d.ts", "loupe: Loupe")],
  ssr: { noExternal: true, external: Object.keys(manifest.dependencies) },
  build: {
    ssr: true,
    outDir: "dist/cli",
    target: "node20",
    reportCompressedSize: false,
    rolldownOptions: {
      input: { main: "src/node/cli/main.ts", server: "src/node/server/index.ts" },
      output: { chunkFileNames: "[name]-[hash].js" },
    },
  },
});
