// Finds the package's directory, from its source or from a bundle of it.

import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The nearest directory above this code that has a package.json and the helper's source. */
export function packageRoot(): string {
  const start = dirname(fileURLToPath(import.meta.url));
  for (let directory = start;; directory = dirname(directory)) {
    const marks = [join(directory, "package.json"), join(directory, "dyncall", "frame.h")];
    if (marks.every((mark) => existsSync(mark))) return directory;
    if (directory === dirname(directory)) {
      throw new Error(`Cannot find the helper's source above ${start}: install dyncall-ts again`);
    }
  }
}
