// Tests that need something which may not be installed.

import { test } from "uvu";
import { hasCompiler } from "./compile.ts";

/**
 * uvu's `test` if `present`; else a stand-in that reports the test as skipped, with what to
 * install. A test that does not apply to a platform is not skipped: leave it out with an `if`.
 */
export function needs(present, what, suite = test) {
  if (present) return suite;
  return (name) => {
    console.log(`\nSKIPPED ${name}: install ${what}`);
    suite.skip(name);
  };
}

export function needsCompiler(compiler, suite = test) {
  return needs(hasCompiler(compiler), compiler, suite);
}
