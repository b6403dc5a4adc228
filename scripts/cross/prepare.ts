// Gets one machine ready: its helper, its runtimes, and the libraries that the tests load.
//
//   node scripts/cross/prepare.ts linux-arm64

import process from "node:process";
import { buildHelper } from "../../cli/build/build_helper.ts";
import { targetNamed } from "../../cli/build/toolchains.ts";
import { ROOT } from "../runtimes.ts";
import { run } from "./machine.ts";
import { MACHINES } from "./machines.ts";

const machine = MACHINES.find(({ name }) => name === process.argv[2]);
if (machine === undefined) throw new Error(`Cannot prepare the unknown ${process.argv[2]}`);
buildHelper(ROOT, targetNamed(machine.name));
machine.prepare();
run([process.execPath, "tests/support/prebuild.ts", machine.name, "gcc", "clang"]);
