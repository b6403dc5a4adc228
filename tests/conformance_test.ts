// Generated signatures against the C compilers, which are the judges of layout and convention.

import assert from "node:assert/strict";
import { test } from "uvu";
import { sourceOf } from "./conformance/c_source.ts";
import { batchesFor } from "./conformance/cases.ts";
import { checkAsyncCalls, checkCallbacks, checkCalls, checkLayouts } from "./conformance/check.ts";
import { withBackend } from "../mod.ts";
import { compile, COMPILERS, HOT_AFTER, needsCompiler, SEED, TARGET } from "./support/mod.ts";

function assertNone(faults, what) {
  const heading = `${faults.length} faults in ${what}, with --seed ${SEED}`;
  assert.ok(faults.length === 0, [heading, ...faults.slice(0, 5)].join("\n    "));
}

for (const compiler of COMPILERS) {
  const testWithCompiler = needsCompiler(compiler);
  for (const batch of batchesFor(TARGET)) {
    testWithCompiler(`${batch.name} agree with ${compiler}`, async () => {
      const cases = batch.cases();
      const path = compile(batch.name, sourceOf(cases), { compiler });
      for (const backend of ["direct", "dyncall"]) {
        const { load, callback } = withBackend(backend);
        using library = load(path);
        const of = `on ${backend} (source.c is beside ${path})`;
        assertNone(checkLayouts(library, cases), `layouts ${of}`);
        assertNone(checkCalls(library, cases), `calls ${of}`);
        assertNone(checkCallbacks(library, cases, callback), `callbacks ${of}`);
        // An async call is slow, so only a few cases get hot that way.
        assertNone(await checkAsyncCalls(library, cases, 1), `async calls ${of}`);
        const few = cases.slice(0, 8);
        assertNone(await checkAsyncCalls(library, few, HOT_AFTER + 2), `async calls ${of}`);
      }
    });
  }
}

test.run();
