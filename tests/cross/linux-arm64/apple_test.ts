// Apple's arm64 convention, against the code that clang makes for macOS, run on Linux.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "uvu";
import { abi } from "../../../backends/hosts/current.ts";
import { load } from "../../../mod.ts";
import { aapcs64 } from "../../../signature/abi/aapcs64.ts";
import { appleArm64 } from "../../../signature/abi/apple_arm64.ts";
import { parseSignatureFor } from "../../../signature/parse.ts";
import { sourceOf } from "../../conformance/c_source.ts";
import { batchesFor } from "../../conformance/cases.ts";
import {
  checkAsyncCalls,
  checkCallbacks,
  checkCalls,
  checkLayouts,
} from "../../conformance/check.ts";
import { FIXTURES, scratchDirectory } from "../../support/mod.ts";
import { outputOf } from "../tools.ts";

const LINUX_PLAN = aapcs64.plan;
Object.assign(abi, appleArm64);

const scratch = scratchDirectory();
test.after(scratch.remove);

const RELOCATIONS = { GOTPAGEOFF: ":got_lo12:", GOTPAGE: ":got:", PAGEOFF: ":lo12:", PAGE: "" };

/** Only the way that addresses are spelled is changed. The compilers run unemulated. */
function buildForApple(name, source) {
  const target = ["--target=arm64-apple-macos11-elf", "-ffreestanding", "-fno-stack-protector"];
  const headers = ["-nostdlibinc", "-isystem/usr/aarch64-linux-gnu/include", `-I${FIXTURES}`];
  const flags = [...target, ...headers, "-U__nonnull", "-O2", "-S", "-o-", "-xc", "-"];
  const assembly = outputOf("clang", flags, { input: source, maxBuffer: 2 ** 28 }).replace(
    /([\w.]+)@(GOTPAGEOFF|GOTPAGE|PAGEOFF|PAGE)\b/g,
    (_, symbol, kind) => RELOCATIONS[kind] + symbol,
  );
  const path = join(scratch.path, `${name}.so`);
  const link = ["--target=aarch64-linux-gnu", "-march=armv8.5-a", "-shared", "-o", path];
  outputOf("clang", [...link, "-xassembler", "-"], { input: assembly });
  return path;
}

/**
 * Calling a variadic function, clang 14 gives a named char or short 4 bytes of stack, though its
 * own callees, like Apple's document, read them packed. No callback can agree with both.
 */
function clangCallsWrongly({ signature }) {
  const parsed = parseSignatureFor(signature, abi.model);
  return parsed.variadic && abi.plan(parsed).parameters.slice(0, parsed.fixed)
    .some(({ moves: [move] }, i) => move.bank === "stack" && parsed.parameters[i].size < 4);
}

function differsFromLinux({ signature }) {
  const parsed = parseSignatureFor(signature, abi.model);
  return JSON.stringify(abi.plan(parsed)) !== JSON.stringify(LINUX_PLAN(parsed));
}

for (const batch of batchesFor("darwin-arm64")) {
  test(`${batch.name}: calls and callbacks agree with clang for macOS`, async () => {
    const { true: callsOnly = [], false: both } = Object.groupBy(batch.cases(), clangCallsWrongly);
    const cases = [...both, ...callsOnly];
    assert.ok(both.some(differsFromLinux), "These cases would pass by Linux's convention too");
    const path = buildForApple(batch.name, sourceOf(cases));
    for (const backend of ["direct", "dyncall"]) {
      using library = load(path, { backend });
      assert.deepEqual(checkLayouts(library, cases), []);
      assert.deepEqual(checkCalls(library, cases), []);
      assert.deepEqual(await checkAsyncCalls(library, cases), []);
    }
    using library = load(path);
    assert.deepEqual(checkCallbacks([library], both), []);
  });
}

test.run();
