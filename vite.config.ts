import { availableParallelism } from "node:os";
import tailwind from "@tailwindcss/vite";
import react from "@vitejs/plugin-react";
import { defineConfig, type Plugin } from "vitest/config";

// Left alone, the bundler cuts what the first connection needs into forty files, and they queue behind each other.
const GROUPS = [
  { name: "first-screen", tags: ["$initial" as const], priority: 4 },
  { name: "engine", test: /(ui\/engine|client\/connect|shell\/(follow-link|launch))\.ts$/, priority: 3 },
  { name: "workspace", test: /(workspace|blocked-notice|add-button|restart\/parts)\.tsx?$/, priority: 2 },
  { name: "item-panes", test: /(item-panes|share|compare-button|token-count|repeat-choice)\.tsx?$/, priority: 1 },
];

/** Chromium compiles a file that begins so off the main thread as it arrives, and not one function at a time on it. */
const compileHint: Plugin = {
  name: "compile-hint",
  generateBundle: {
    // After Vite has put a line of its own first.
    order: "post",
    handler(_, bundle) {
      for (const file of Object.values(bundle))
        if (file.type === "chunk" && /^assets\/(index|engine|workspace)-/.test(file.fileName))
          file.code = `//# allFunctionsCalledOnLoad\n${file.code}`;
    },
  },
};

/** Lets the bundler take from the detector's index only the files that are used. */
export const treeshake = { moduleSideEffects: [{ test: /src\/core\/secrets\//, sideEffects: false }] };

export default defineConfig({
  // Relative, so that dist/ works under any sub-path.
  base: "./",
  plugins: [react(), tailwind(), compileHint],
  worker: { format: "es" },
  build: {
    // Monaco is one 4 MB chunk, loaded on first use.
    chunkSizeWarningLimit: 4500,
    // Every browser of `cssTarget` has it.
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    rolldownOptions: { treeshake, output: { codeSplitting: { groups: GROUPS } } },
    // The first with light-dark(). For older ones it is rewritten in a way that leaves the colour tokens invalid.
    cssTarget: ["chrome123", "firefox120", "safari17.5"],
  },
  test: {
    include: ["src/**/*.test.ts"],
    setupFiles: ["e2e/support/seed.ts"],
    testTimeout: 30_000,
    // By default two cores get one worker, though many tests wait for a server.
    maxWorkers: Math.max(4, availableParallelism()),
  },
});
