// What a helper must export, read from the sources.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { readdirSync, statSync } from "node:fs";
import { ROOT } from "../../scripts/runtimes.ts";
import { matches } from "./tools.ts";

function declaredExports(arch) {
  const directory = join(ROOT, "dyncall");
  const text = readdirSync(directory)
    .filter((file) => !file.startsWith("arch_") || file === `arch_${arch}.S`)
    .map((file) => readFileSync(join(directory, file), "utf8"))
    .join("\n");
  const inAssembly = matches(text, /^(?:EXPORTED|JUMP) NAME\((\w+)\)/gm);
  return [...new Set([...matches(text, /^EXPORT [^(]*?(\w+)\(/gm), ...inAssembly])].sort();
}

export function checkHelper(path, arch, exported) {
  assert.deepEqual(exported.toSorted(), declaredExports(arch));
  for (const name of ["dt_jump7", "napi_register_module_v1"]) assert.ok(exported.includes(name));
  const { size } = statSync(path);
  assert.ok(size < 150_000, `${basename(path)} has ${size} bytes`);
}
