// The runtimes that npm installed for development, and how to run a file on each.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));

export const RUNTIMES = ["deno", "bun", "node"] as const;
export type Runtime = typeof RUNTIMES[number];

/** What comes before the file's name on the command line. */
export const RUN_ARGUMENTS: Readonly<Record<Runtime, readonly string[]>> = {
  deno: ["run", "-A", "--no-check"],
  bun: ["run"],
  node: [],
};

function placesOf(runtime: Runtime): string[] {
  const ending = process.platform === "win32" ? ".exe" : "";
  if (runtime === "deno") return [`deno/deno${ending}`];
  // Bun's package uses this name on every platform.
  if (runtime === "bun") return ["bun/bin/bun.exe"];
  const manifest = JSON.parse(readFileSync(join(ROOT, "scripts/node/package.json"), "utf8"));
  return Object.keys(manifest.optionalDependencies).map((name) => `${name}/bin/node${ending}`);
}

/** The path of a runtime's executable. */
export function executableOf(runtime: Runtime): string {
  const paths = placesOf(runtime).map((place) => join(ROOT, "node_modules", place));
  const found = paths.find((path) => existsSync(path));
  if (found !== undefined) return found;
  throw new Error(`Cannot find ${runtime}: delete node_modules and run "npm install"`);
}

/** The command that runs a file. `flags` are for the runtime, not for the file. */
export function commandFor(
  runtime: Runtime,
  file: string,
  flags: readonly string[] = [],
): [string, ...string[]] {
  return [executableOf(runtime), ...RUN_ARGUMENTS[runtime], ...flags, file];
}
