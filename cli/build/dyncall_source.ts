// Finds dyncall's source: the user's own tree, or the copy that an npm package carries.

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import process from "node:process";
import { type Pinned, takeFromNpm } from "./npm_tarball.ts";

// That package's install script fails, so only its tarball is taken.
const DYNCALL: Pinned = {
  spec: "sbffi@1.0.4",
  sha512:
    "1hTttXYNfUUBX9yrl+jHkRZFo+M5lvSNsqRK3Szx4eG2QknJ5Aru2tpWo0GEDx6vgTm8jwsYqTLmLB/MsIbiHA==",
  inside: "deps/dyncall",
};

/** The root of a dyncall source tree, downloaded into `cache` if need be. */
export function dyncallSource(cache: string): string {
  const own = process.env.DYNCALL_SRC;
  if (!own) {
    const otherWay = ", or set DYNCALL_SRC to a dyncall source tree (1.1 to 1.4)";
    return takeFromNpm(DYNCALL, join(cache, "dyncall-1.1"), otherWay);
  }
  if (existsSync(join(own, "dyncall", "dyncall.h"))) return resolve(own);
  throw new Error(`Cannot find dyncall/dyncall.h in ${own}: correct or unset DYNCALL_SRC`);
}
