// Linux x64 with musl, whose loader runs here as it is.

import { execFileSync } from "node:child_process";
import { dirname, join } from "node:path";
import { BUN_MUSL, download, placeOf } from "./downloads.ts";
import { type Machine, run } from "./machine.ts";

const LIBRARIES = dirname(placeOf(BUN_MUSL));

export const musl: Machine = {
  name: "linux-x64-musl",
  // clang brings libstdc++.a too.
  needs: { "musl-gcc": "musl-tools", "clang": "clang" },
  runtimes: { bun: [placeOf(BUN_MUSL)] },
  env: { LD_LIBRARY_PATH: LIBRARIES },
  // musl never unloads a library.
  without: ["tests/unload_test.ts"],
  prepare() {
    download(BUN_MUSL);
    // Bun needs a libstdc++ for musl, and Debian has none.
    const archive = execFileSync("clang", ["-print-file-name=libstdc++.a"], { encoding: "utf8" });
    const whole = `-Wl,--whole-archive,${archive.trim()},--no-whole-archive`;
    const output = join(LIBRARIES, "libstdc++.so.6");
    run(["musl-gcc", "-shared", "-fPIC", "-o", output, "scripts/cross/musl_cxx.c", whole]);
  },
};
