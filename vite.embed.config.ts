import { mergeConfig } from "vite";
import { publicTypes } from "./scripts/public-types.mjs";
import app, { treeshake } from "./vite.config.ts";

// Nothing is preloaded, and webpack warns of the helper's computed URL when a site bundles the embed.
const noPreloadHelper = {
  name: "no-preload-helper",
  enforce: "pre",
  load: (id: string) => (id === "\0vite/preload-helper.js" ? "export const __vitePreload = (load) => load();" : null),
};

// What every card needs is one file, which also compresses better than a dozen.
const GROUPS = [
  { name: "tag", tags: ["$initial" as const], priority: 2 },
  { name: "card", test: /(embed\/view\.tsx|client\/connect\.ts)$/, priority: 1 },
];

// A build of its own, so that a card loads only what a card needs, and nothing touches the host's <head>.
export default mergeConfig(
  { ...app, build: { ...app.build, rolldownOptions: { treeshake } } },
  {
    mode: "embed",
    publicDir: false,
    plugins: [publicTypes("src/embed/api.ts", "embed.d.ts", "mount: Mount"), noPreloadHelper],
    // React alone would take half of a card's budget, and leaves a listener on the host's document for good.
    resolve: { alias: [{ find: /^react(-dom)?(\/client|\/jsx-runtime)?$/, replacement: "preact/compat$2" }] },
    build: {
      emptyOutDir: false,
      modulePreload: false,
      rolldownOptions: {
        input: "src/embed/index.ts",
        // The panels use React's Activity where there is one, and do without it on Preact.
        onLog(level, log, handle) {
          if (!(log.code === "IMPORT_IS_UNDEFINED" && log.message.includes("`Activity`"))) handle(level, log);
        },
        preserveEntrySignatures: "strict",
        output: {
          entryFileNames: "embed.js",
          chunkFileNames: "embed/[name]-[hash].js",
          codeSplitting: { groups: GROUPS },
        },
      },
    },
  },
);
