import tailwind from "@tailwindcss/vite";
import react from "@vitejs/plugin-react";
import { defineConfig } from "vitest/config";

export default defineConfig({
  // Relative, so that dist/ works under any sub-path.
  base: "./",
  plugins: [react(), tailwind()],
  worker: { format: "es" },
  build: {
    // Monaco is one 4 MB chunk, loaded on first use.
    chunkSizeWarningLimit: 4500,
    reportCompressedSize: false,
    // The first with light-dark(). For older ones it is rewritten in a way that leaves the colour tokens invalid.
    cssTarget: ["chrome123", "firefox120", "safari17.5"],
  },
  test: { include: ["src/**/*.test.ts"], setupFiles: ["e2e/support/seed.ts"], testTimeout: 30_000 },
});
