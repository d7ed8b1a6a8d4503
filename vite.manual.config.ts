import { defineConfig, runnerImport, type Plugin } from "vite";

const pages: Plugin = {
  name: "manual-pages",
  async generateBundle() {
    // A config cannot import the source directly, since its imports name no extensions.
    const { module } = await runnerImport<typeof import("./src/manual/site/files")>("./src/manual/site/files.ts");
    for (const [fileName, source] of module.manualFiles()) this.emitFile({ type: "asset", fileName, source });
  },
};

// The pages of docs/ as a static site, which the app links to.
export default defineConfig({
  publicDir: false,
  plugins: [pages],
  build: {
    outDir: "dist/manual",
    reportCompressedSize: false,
    // The minifier would rewrite light-dark() for older browsers, and break it.
    cssMinify: false,
    rolldownOptions: {
      input: { manual: "src/manual/site/script.ts", style: "src/manual/site/manual.css" },
      output: { entryFileNames: "[name].js", assetFileNames: "manual.css" },
      // Writing the pages is all that this build does.
      checks: { pluginTimings: false },
    },
  },
});
