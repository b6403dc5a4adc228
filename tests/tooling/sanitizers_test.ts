// The helper's C under AddressSanitizer, UBSan and ThreadSanitizer, run by the program in driver/.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "uvu";
import { HELPER_FLAGS, helperSources } from "../../cli/build/build_helper.ts";
import { dyncallSource } from "../../cli/build/dyncall_source.ts";
import { ROOT } from "../../scripts/runtimes.ts";
import { scratchDirectory } from "../support/child.ts";
import { hasTool } from "../support/compile.ts";
import { LINUX } from "../support/platform.ts";
import { needs } from "../support/skip.ts";

const COMPILER = process.env.TEST_SANITIZER_CC ?? "gcc";
const ROUNDS = Number(process.env.TEST_REPEAT ?? 1);
const DRIVER = join(ROOT, "tests", "tooling", "driver");

/** For each set of sanitizers: the driver's misuses, and what each must be reported as. */
const BUILDS = {
  "address,undefined": {
    overflow: /heap-buffer-overflow[^]*dt_write/,
    misalign: /call\.c.*runtime error: .*misaligned/,
    leak: /detected memory leaks[^]*lines_add/,
  },
  thread: { race: /data race[^]*dt_write/ },
};

function run(command, args, cwd) {
  const options = { cwd, encoding: "utf8", timeout: 120_000, killSignal: "SIGKILL" };
  const { error, status, stdout, stderr } = spawnSync(command, args, options);
  assert.ifError(error);
  return { status, stdout, stderr };
}

function build(sanitizers, directory) {
  const compile = (...args) => {
    const { status, stderr } = run(COMPILER, args, directory);
    assert.equal(status, 0, stderr);
  };
  // dyncall itself is not instrumented: its result registers must come back untouched.
  const dyncall = join(dyncallSource(join(ROOT, ".cache")), "dyncall");
  const theirs = ["api.c", "callvm.c", "callvm_base.c", "vector.c", "struct.c", "aggregate.c"]
    .concat("call.S").map((file) => join(dyncall, `dyncall_${file}`)).filter((f) => existsSync(f));
  compile("-c", "-O2", "-fPIC", "-w", "-fno-stack-protector", ...theirs);
  compile(
    ...["-g", "-O1", `-fsanitize=${sanitizers}`, "-fno-sanitize-recover=all", "-fno-builtin"],
    ...[...HELPER_FLAGS, "-isystem", dyncall, "-iquote", join(ROOT, "dyncall")],
    ...helperSources(ROOT, { os: process.platform, arch: process.arch }),
    ...readdirSync(DRIVER).filter((file) => file.endsWith(".c")).map((file) => join(DRIVER, file)),
    ...readdirSync(directory),
    ...["-rdynamic", "-pthread", "-ldl", "-Wl,-z,noexecstack", "-o", "driver"],
  );
  return join(directory, "driver");
}

/** Older sanitizers crash on kernels that randomize addresses widely, so turn that off if we may. */
function drive(driver, ...args) {
  const canFix = spawnSync("setarch", ["-R", "true"]).status === 0;
  return canFix ? run("setarch", ["-R", driver, ...args]) : run(driver, args);
}

for (const [sanitizers, misuses] of LINUX ? Object.entries(BUILDS) : []) {
  const name = `the helper is clean under -fsanitize=${sanitizers}, which does report misuse`;
  needs(hasTool(COMPILER), COMPILER)(name, () => {
    const directory = scratchDirectory();
    try {
      const driver = build(sanitizers, directory.path);
      for (let round = 0; round < ROUNDS; round++) {
        const { status, stdout, stderr } = drive(driver);
        assert.ok(status === 0 && stderr === "", `Status ${status}:\n${stderr}`);
        assert.equal(stdout, "all checked\n");
      }
      for (const [misuse, report] of Object.entries(misuses)) {
        const { status, stderr } = drive(driver, misuse);
        assert.match(stderr, report);
        assert.notEqual(status, 0);
      }
    } finally {
      directory.remove();
    }
  });
}

test.run();
