// A library calls its own functions, even where the runtime exports others of the same names.

import assert from "node:assert/strict";
import { test } from "uvu";
import { inChild, LINUX, MUSL, RUNTIME } from "./support/mod.ts";

const OWN = "the library's own";

function which(options, env = {}) {
  const body = ({ ffi, support }, options) =>
    ffi.load(support.fixture("namesake"), options).bind("which", ")Z")();
  return inChild(body, options, { env });
}

test("a library reaches its own function, by default and with deep", () => {
  assert.deepEqual([which({}), which({ deep: true })], [OWN, OWN]);
});

if (LINUX && !MUSL && RUNTIME === "node") {
  test("it does so beside a preloaded library too", () => {
    assert.equal(which({}, { LD_PRELOAD: "libm.so.6" }), OWN);
  });

  test("with deep off, it reaches Node's", () => {
    assert.match(which({ deep: false }), /^1\.\d/);
  });
}

test.run();
