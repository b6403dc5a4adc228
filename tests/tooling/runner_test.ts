// The test runner must never take a crash, a hang or silence for a pass.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { runJob } from "../../scripts/jobs.ts";
import { commandFor, RUNTIMES } from "../../scripts/runtimes.ts";
import { scratchDirectory } from "../support/child.ts";

const scratch = scratchDirectory();
test.after(scratch.remove);

async function outcomeOf(body, runtime = "node", seconds = 60) {
  const file = join(scratch.path, "sample.mjs");
  const imports = `import process from "node:process";
    import { test } from "uvu";
    import { needs } from "../../../tests/support/skip.ts";`;
  writeFileSync(file, `${imports}\n${body}\ntest.run();`);
  const outcome = await runJob({
    name: "",
    command: commandFor(runtime, file),
    uvu: true,
    seconds,
  });
  return { ...outcome, counts: [outcome.passed, outcome.failed, outcome.skipped] };
}

for (const runtime of RUNTIMES) {
  test(`passes, failures and skips are counted on ${runtime}`, async () => {
    const body = `test("good", () => {});
      for (const name of "ab") test(name, () => Promise.reject(new Error("bad")));
      needs(false, "a tool")("hard", () => {});`;
    const { counts, missing } = await outcomeOf(body, runtime);
    assert.deepEqual([counts, missing], [[1, 2, 1], ["hard: install a tool"]]);
  });
}

const FAILURES = {
  "a crash": 'test("", () => process.kill(process.pid, "SIGKILL"));',
  "an early exit": 'test("", () => process.exit(0));',
  "a promise that never settles": 'test("", () => new Promise(() => {}));',
  "a bad status after the last test": 'test("", () => process.on("exit", () => process.exit(3)));',
  "a file with no tests": "",
};

for (const [name, body] of Object.entries(FAILURES)) {
  test(`${name} is a failure`, async () => assert.equal((await outcomeOf(body)).failed, 1));
}

test("a hang is a failure", async () => {
  const { failed, output } = await outcomeOf('test("", () => { for (;;); });', "node", 0.5);
  assert.equal(failed, 1);
  assert.match(output, /still running/);
});

test.run();
