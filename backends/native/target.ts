// Which build of the helper a machine needs, and where the package keeps it.

import { platform } from "../hosts/current.ts";

/** This package's version. The helper must have been built from the same one. */
export const VERSION = "0.1.0";
export const VERSION_NUMBER: number = VERSION.split(".").reduce((sum, n) => sum * 1000 + +n, 0);

/** A platform, in Node's words for it. */
export interface Target {
  readonly os: string;
  readonly arch: string;
}

export function currentTarget(): Target {
  return platform;
}

/** The helper's path from the package's root. */
export function helperFile({ os, arch }: Target): string {
  const ending = os === "win32" ? "dll" : os === "darwin" ? "dylib" : "so";
  return `prebuilds/${os}-${arch}/dyncall-ts.${ending}`;
}
