// What it takes to run the tests as another platform.

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import process from "node:process";
import { ROOT, type Runtime } from "../runtimes.ts";

export type Environment = Readonly<Record<string, string>>;

export interface Machine {
  /** The helper's target. */
  readonly name: string;
  /** Programs or files, each with the Debian package that has it. */
  readonly needs: Readonly<Record<string, string>>;
  /** The words that start each runtime. */
  readonly runtimes: Readonly<Partial<Record<Runtime, readonly [string, ...string[]]>>>;
  readonly env: Environment;
  /** Test files that have no meaning there. */
  readonly without?: readonly string[];
  /** Downloads and builds what the runtimes need to start. */
  prepare(): void;
  /** Just before the tests. */
  start?(): void;
}

function exists(need: string): boolean {
  const directories = (process.env.PATH ?? "").split(delimiter);
  return isAbsolute(need) ? existsSync(need) : directories.some((d) => existsSync(join(d, need)));
}

/** The packages that are yet to be installed. */
export function lacking(needs: Machine["needs"]): string[] {
  return [...new Set(Object.keys(needs).filter((need) => !exists(need)).map((n) => needs[n]))];
}

/** Runs a program to its end, and throws if it fails. */
export function run(command: readonly string[], env: Environment = {}): void {
  const { status } = spawnSync(command[0], command.slice(1), {
    cwd: ROOT,
    env: { ...process.env, ...env },
    stdio: "inherit",
  });
  if (status !== 0) throw new Error(`Cannot run ${command.join(" ")}`);
}
