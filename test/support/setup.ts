import fc from "fast-check";

// Property tests are repeatable. Set ROOFTOP_SEED to explore other inputs.
fc.configureGlobal({ seed: Number(process.env.ROOFTOP_SEED ?? 13818) });
