import { defineConfig } from "vitest/config";

const project = (name, testTimeout) => ({
  test: {
    name,
    include: [`test/${name}/**/*.test.ts`],
    setupFiles: ["test/support/setup.ts"],
    testTimeout,
    hookTimeout: testTimeout,
  },
});

export default defineConfig({
  test: { projects: [project("unit", 60_000), project("system", 240_000), project("boards", 900_000)] },
});
