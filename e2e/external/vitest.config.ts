import { defineConfig } from "vitest/config";

export default defineConfig({ test: { include: ["e2e/external/*.check.ts"], testTimeout: 60_000 } });
