// Programs that the checks of other platforms' binaries run.

import { execFileSync } from "node:child_process";
import { lacking } from "../../scripts/cross/machine.ts";
import { needs } from "../support/skip.ts";

/** A program's output. Throws, with its errors, if it fails. */
export function outputOf(program, args, options = {}) {
  return execFileSync(program, args, { encoding: "utf8", stdio: "pipe", ...options });
}

/** As `needs`, for programs or files, each with the Debian package that has it. */
export function needsAll(wanted) {
  const packages = lacking(wanted);
  return needs(packages.length === 0, packages.join(" "));
}

/** The first group of each match. */
export function matches(text, pattern) {
  return [...text.matchAll(pattern)].map((match) => match[1]);
}
