// The dyncall command, in child processes.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { ROOT } from "../scripts/runtimes.ts";
import { dyncall, fails, output, SAMPLES, withFiles } from "./support/command.ts";
import { fixture } from "./support/compile.ts";
import { LIBC, LIBM, RUNTIME, TARGET, WINDOWS } from "./support/platform.ts";

test("call prints the result", () => {
  assert.deepEqual(dyncall(["call", LIBM, "pow", "dd)d", "2", "10"]), {
    status: 0,
    stdout: "1024\n",
    stderr: "",
  });
});

test("-c calls too, a negative number is an argument, and a struct is JSON", () => {
  const args = ["-c", LIBC, "div", "ii){quot:i,rem:i}", "-17", "0x5"];
  assert.equal(output(args), '{"quot":-3,"rem":-2}\n');
});

if (!WINDOWS) {
  test("an empty library name is the process, and 64-bit integers are exact", () => {
    const args = ["call", "", "llabs", "l)l", "-9223372036854775807"];
    assert.equal(output(args), "9223372036854775807\n");
  });
}

test("what C prints to a pipe comes before the result", () => {
  const args = ["call", LIBC, "printf", "Z_.Zd)i", "--", "%s %.1f\n", "--json", "-1.5"];
  assert.equal(output(args), "--json -1.5\n12\n");
});

test("--errno, --out and --json", () => {
  const tooLarge = ["call", LIBC, "strtol", "Zpi)j", "9".repeat(30), "null", "10", "--errno"];
  assert.match(output(tooLarge), /^\d+\nerrno: 34\b/);
  const json = output(["call", "--json", LIBM, "frexp", "d*i)d", "8", "0", "--out"]);
  assert.deepEqual(JSON.parse(json), { value: 0.5, out: { 2: 4 } });
});

test("a call that cannot be made fails with the reason", () => {
  fails(["call", LIBM, "pow", "dd)d", "2", "x"], 1, [
    'Cannot call "pow": argument 2 (double) must be a number, got "x"',
  ]);
  fails(["call", fixture("scalars"), "mixde", ")v"], 1, ['did you mean "mixed"?']);
});

test("symbols lists one name a line", () => {
  const names = output(["-l", fixture("scalars")]).split("\n");
  assert.ok(names.includes("add") && names.includes("mixed"), names.join());
  assert.equal(names.at(-1), "");
});

test("explain shows the prototype, the padding and the registers", () => {
  assert.equal(
    output(["explain", "i{x:c,y:d}_.f){ddd}", "--abi", "sysv-x64"]),
    `struct s2 f(int, struct s1, ...);

struct s1: 16 bytes, aligned to 8
     offset  size  member
  a  0       1     char x
  .  1       7     (padding)
  b  8       8     double y

  0  a....... bbbbbbbb

struct s2: 24 bytes, aligned to 8
     offset  size  member
  a  0       8     double m0
  b  8       8     double m1
  c  16      8     double m2

  0  aaaaaaaa bbbbbbbb cccccccc

On sysv-x64:
  argument 1        int        rsi
  argument 2        struct s1  rdx (bytes 0-7), xmm0 (bytes 8-15)
  argument 3 (...)  float      xmm1, as a double
  result            struct s2  the caller's memory, whose address is in rdi
  al holds at least the number of xmm registers used.
`,
  );
});

test("check resolves every symbol, and warns of another platform", () => {
  const text = readFileSync(join(SAMPLES, "v1", "manifest.json"), "utf8");
  return withFiles({ "libc.json": text.replace("linux-x64", "plan9-x64") }, (cwd) => {
    const { status, stdout, stderr } = dyncall(["check", "libc.json"], { cwd });
    assert.equal(status, 0, stderr);
    assert.match(stdout, /^libc.json is valid: \d functions of .*, 1 type, 5 constants\n$/);
    assert.match(stderr, /made for plan9-x64.*\n.*does not export .*no_such_function/);
  });
});

test("doctor reports this machine", () => {
  const report = output(["doctor"]);
  assert.match(report, new RegExp(`^runtime +${RUNTIME} \\d`, "m"));
  assert.match(report, new RegExp(`^helper +.*prebuilds.${TARGET}`, "m"));
  assert.match(report, /^calls +a call and a callback work$/m);
});

test("-v prints the package's version", () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  assert.equal(output(["-v"]), `${version}\n`);
});

test("wrong usage ends with status 2", () => {
  fails(["symbls", "m"], 2, ['did you mean "symbols"?']);
  fails(["explain", ")v", "--aib", "win-x64"], 2, ['did you mean "--abi"?', "Usage:"]);
});

test.run();
