import fc from "fast-check";

// Property tests repeat exactly; set SEED to explore other inputs.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20260728), numRuns: Number(process.env.RUNS ?? 200) });
