// Builds the helper for this machine.

import process from "node:process";
import { fileURLToPath } from "node:url";
import { currentTarget } from "../backends/native/target.ts";
import { buildHelper } from "../cli/build/build_helper.ts";

try {
  buildHelper(fileURLToPath(new URL("..", import.meta.url)), currentTarget());
} catch (error) {
  console.error((error as Error).message);
  process.exit(1);
}
