import tailwind from "@tailwindcss/vite";
import react from "@vitejs/plugin-react";
import { defineConfig } from "vitest/config";

export default defineConfig({
  // Relative, so that dist/ works under any sub-path.
  base: "./",
  plugins: [react(), tailwind()],
  worker: { format: "es" },
  // Monaco is one 4 MB chunk, loaded on first use.
  build: { chunkSizeWarningLimit: 4500, reportCompressedSize: false },
  test: { include: ["src/**/*.test.ts"], setupFiles: ["e2e/support/seed.ts"], testTimeout: 30_000 },
});
