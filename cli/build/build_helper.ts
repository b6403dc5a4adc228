// Compiles the helper library.

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { helperFile, type Target, VERSION_NUMBER } from "../../backends/native/target.ts";
import { dyncallSource } from "./dyncall_source.ts";

const DYNCALL_FILES = [
  "dyncall_api.c",
  "dyncall_callvm.c",
  "dyncall_callvm_base.c",
  "dyncall_vector.c",
  "dyncall_call.S",
  // Each version has one of these two.
  "dyncall_struct.c",
  "dyncall_aggregate.c",
];

const COMMON_FLAGS = ["-O2", "-fPIC", "-fvisibility=hidden", "-ffunction-sections"];
export const HELPER_FLAGS = [
  "-std=gnu11",
  "-Wall",
  "-Wextra",
  "-Werror",
  "-D_GNU_SOURCE",
  `-DDT_VERSION=${VERSION_NUMBER}`,
];
// A stack protector's epilogue would overwrite result registers on their way back through dyncall.
const DYNCALL_FLAGS = ["-w", "-DNDEBUG", "-fno-stack-protector"];

/** The helper's own source files for a target. */
export function helperSources(root: string, { os, arch }: Target): string[] {
  const chosen = [`arch_${arch}.S`, `os_${os}.c`, ...os === "win32" ? [] : ["os_posix.c"]];
  const directory = join(root, "dyncall");
  return readdirSync(directory)
    .filter((file) => /^(arch|os)_/.test(file) ? chosen.includes(file) : file.endsWith(".c"))
    .map((file) => join(directory, file));
}

function linkFlags(directory: string): string[] {
  // dyncall's assembly exports its symbols whatever the default visibility.
  const exports = join(directory, "exports.map");
  writeFileSync(exports, "{ global: dt_*; napi_register_module_v1; local: *; };\n");
  // The helper's thunks and threads outlive whoever opened it, so it is never unloaded.
  return [`-Wl,--version-script=${exports},--gc-sections,-z,nodelete,-z,noexecstack`, "-s"]
    .concat("-pthread", "-ldl");
}

function compile(args: string[], cwd: string): void {
  const [compiler, ...flags] = (process.env.CC || "cc").split(" ");
  const { error, status, stderr } = spawnSync(compiler, [...flags, ...args], { cwd });
  if (error) {
    throw new Error(`Cannot run the C compiler "${compiler}": install gcc or clang, or set CC`);
  }
  if (status !== 0) throw new Error(`Cannot compile the helper:\n${stderr}`);
}

function fingerprint(root: string, settings: unknown): string {
  const hash = createHash("sha256").update(JSON.stringify(settings));
  for (const file of readdirSync(join(root, "dyncall")).sort()) {
    hash.update(readFileSync(join(root, "dyncall", file)));
  }
  return hash.digest("hex");
}

/** Builds the helper of the package at `root`, unless it is up to date, and gives its path. */
export function buildHelper(root: string, target: Target): string {
  const output = join(root, helperFile(target));
  const stamp = join(dirname(output), "built-from");
  const { CC, DYNCALL_SRC } = process.env;
  const wanted = fingerprint(root, [CC, DYNCALL_SRC, COMMON_FLAGS, HELPER_FLAGS, DYNCALL_FLAGS]);
  const fresh = existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === wanted;
  if (fresh) return output;

  const dyncall = join(dyncallSource(join(root, ".cache")), "dyncall");
  mkdirSync(dirname(output), { recursive: true });
  const work = mkdtempSync(join(dirname(output), "build-"));
  try {
    const theirs = DYNCALL_FILES.map((file) => join(dyncall, file)).filter((f) => existsSync(f));
    compile(["-c", ...COMMON_FLAGS, ...DYNCALL_FLAGS, ...theirs], work);
    const inputs = [...helperSources(root, target), ...readdirSync(work)];
    const flags = [...COMMON_FLAGS, ...HELPER_FLAGS, "-isystem", dyncall];
    compile(["-shared", "-o", "helper", ...flags, ...inputs, ...linkFlags(work)], work);
    // A rename leaves running programs their old copy, and never shows half a file.
    renameSync(join(work, "helper"), output);
    writeFileSync(stamp, wanted);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return output;
}
