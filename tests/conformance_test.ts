// Generated signatures against the C compilers, which are the judges of layout and convention.

import assert from "node:assert/strict";
import { test } from "uvu";
import { load } from "../mod.ts";
import { sourceOf } from "./conformance/c_source.ts";
import { batchesFor } from "./conformance/cases.ts";
import { checkAsyncCalls, checkCallbacks, checkCalls, checkLayouts } from "./conformance/check.ts";
import { compile, COMPILERS, hasCompiler, needs, SEED, TARGET } from "./support/mod.ts";

const BACKENDS = ["direct", "dyncall"];
const compilers = COMPILERS.filter((compiler) => hasCompiler(compiler));

function assertNone(faults, what, paths) {
  const heading = `${faults.length} faults in ${what}, with --seed ${SEED}`;
  const where = paths.map((path) => `The source is beside ${path}`);
  assert.ok(faults.length === 0, [heading, ...faults.slice(0, 5), ...where].join("\n    "));
}

for (const batch of batchesFor(TARGET)) {
  const build = (cases, compiler) => compile(batch.name, sourceOf(cases), { compiler });

  for (const compiler of COMPILERS) {
    const testIfInstalled = needs(compilers.includes(compiler), compiler);
    testIfInstalled(`${batch.name}: layouts and calls agree with ${compiler}`, async () => {
      const cases = batch.cases();
      const path = build(cases, compiler);
      for (const backend of BACKENDS) {
        using library = load(path, { backend });
        assertNone(checkLayouts(library, cases), "layouts", [path]);
        assertNone(checkCalls(library, cases), `calls on ${backend}`, [path]);
        assertNone(await checkAsyncCalls(library, cases), `async calls on ${backend}`, [path]);
      }
    });
  }

  test(`${batch.name}: callbacks agree with ${compilers.join(" and ")}, in turns`, () => {
    const cases = batch.cases();
    const paths = compilers.map((compiler) => build(cases, compiler));
    const libraries = paths.map((path, i) => load(path, { backend: BACKENDS[i] }));
    assertNone(checkCallbacks(libraries, cases), "callbacks", paths);
    for (const library of libraries) library[Symbol.dispose]();
  });
}

test.run();
