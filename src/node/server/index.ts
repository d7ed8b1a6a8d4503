import { fileURLToPath } from "node:url";
import type { Loupe } from "./api";
import { createHandler } from "./handler";

const PAGE_DIR = fileURLToPath(new URL(/* @vite-ignore */ "..", import.meta.url));

export const loupe: Loupe = (options = {}) => createHandler(PAGE_DIR, options);
