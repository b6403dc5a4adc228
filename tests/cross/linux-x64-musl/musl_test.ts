// What is particular to musl.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "uvu";
import { alloc, load } from "../../../mod.ts";

test("the helper for musl is the one that is loaded", () => {
  using libm = load("m");
  assert.equal(libm.bind("sqrt", "d)d")(9), 3);
  assert.match(libm.path, /musl/);
  assert.match(readFileSync("/proc/self/maps", "utf8"), /linux-x64-musl\/dyncall-ts\.so/);
});

test("an async call has more stack than musl gives a thread", async () => {
  using libc = load("c");
  const thread = await libc.bind("pthread_self", ")p").async();
  const [attributes, size] = [alloc("L[16]"), alloc("L")];
  assert.equal(libc.bind("pthread_getattr_np", "pp)i")(thread, attributes), 0);
  libc.bind("pthread_attr_getstacksize", "p*L)i")(attributes, size);
  assert.ok(size.value >= 8_000_000n, `${size.value} bytes`);
});

test.run();
