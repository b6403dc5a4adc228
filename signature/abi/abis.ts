import { aapcs64 } from "./aapcs64.ts";
import { appleArm64 } from "./apple_arm64.ts";
import type { Abi, AbiName } from "./plan.ts";
import { sysvX64 } from "./sysv_x64.ts";
import { winX64 } from "./win_x64.ts";

export const ABIS: Readonly<Record<AbiName, Abi>> = {
  "sysv-x64": sysvX64,
  "win-x64": winX64,
  "aapcs64": aapcs64,
  "apple-arm64": appleArm64,
};

/** The calling convention of a platform, given in Node's words for it. */
export function abiFor(os: string, arch: string): Abi {
  if (os === "win32") return winX64;
  if (arch === "arm64") return os === "darwin" ? appleArm64 : aapcs64;
  return sysvX64;
}
