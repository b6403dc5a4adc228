// The generated checks would be worthless if a wrong value got past them.

import assert from "node:assert/strict";
import { test } from "uvu";
import { load } from "../mod.ts";
import { sourceOf } from "./conformance/c_source.ts";
import { batchesFor } from "./conformance/cases.ts";
import { checkAsyncCalls, checkCallbacks, checkCalls, checkLayouts } from "./conformance/check.ts";
import { sampleCase } from "./conformance/sample.ts";
import { compile, TARGET } from "./support/mod.ts";

const library = load(compile("sample", sourceOf([sampleCase()])));

const CHECKS = {
  calls: (cases) => checkCalls(library, cases),
  "async calls": (cases) => checkAsyncCalls(library, cases),
  callbacks: (cases) => checkCallbacks([library], cases),
};

const SPOILERS = {
  "argument1": (sample) => sample.parameters[0].value = 6n,
  "argument2": (sample) => sample.parameters[1].value = "néx",
  "argument3.m0": (sample) => sample.parameters[2].value[0] = 1n,
  "argument3.m1[0]": (sample) => sample.parameters[2].value[1][0] = -0,
  "argument3.m2.m1": (sample) => sample.parameters[2].value[2].value = 8n,
  "result.m1[1]": (sample) => sample.result.value[1][1] = NaN,
  "result.m2.m1": (sample) => sample.result.value[2].value = -7n,
};

for (const [name, check] of Object.entries(CHECKS)) {
  test(`the check of ${name} names the signature and the one wrong leaf`, async () => {
    assert.deepEqual(await check([sampleCase()]), []);
    for (const [leaf, spoil] of Object.entries(SPOILERS)) {
      const sample = sampleCase();
      spoil(sample);
      const [fault = "nothing"] = await check([sample]);
      assert.ok(
        fault.includes(sample.signature) && fault.includes(` ${leaf} `),
        `${leaf}: ${fault}`,
      );
    }
  });
}

test("the check of layouts sees a wrong one", () => {
  const sample = sampleCase();
  assert.deepEqual(checkLayouts(library, [sample]), []);
  sample.result.type.pack = 1;
  assert.match(checkLayouts(library, [sample]).join(), /^#1\{.* 21,1,0,1,17, not 32,8,0,8,24$/);
});

test("a seed always gives the same cases, and they reach the limit of 256 parameters", () => {
  const [scalars, variadics] = batchesFor(TARGET);
  assert.equal(sourceOf(scalars.cases()), sourceOf(scalars.cases()));
  for (const batch of [scalars, variadics]) {
    assert.equal(Math.max(...batch.cases().map((each) => each.parameters.length)), 256);
  }
});

test.run();
