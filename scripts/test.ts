// Lint, format and types, then every test file on every runtime.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "deno-std/cli/parse_args.js";
import { type Job, runJobs } from "./jobs.ts";
import { report, summarize } from "./report.ts";
import { commandFor, executableOf, ROOT, type Runtime, RUNTIMES } from "./runtimes.ts";

const USAGE = `Usage: npm test -- [NAME...] [options]

  NAME            only the files and checks (lint, format, types) whose name holds this
  --runtime NAME  only deno, bun or node; may be repeated
  --seed N        another seed for the generated tests
  --count N       how many signatures with aggregates to generate
  --timeout N     seconds that one process may take (300)
  --verbose       each process's time and output`;

function refuse(reason: string): never {
  console.error(`${reason}\n\n${USAGE}`);
  process.exit(2);
}

const flags = parseArgs(process.argv.slice(2), {
  string: ["runtime", "seed", "count", "timeout"],
  boolean: ["verbose", "help"],
  collect: ["runtime"],
  unknown: (argument, key) => key === undefined || refuse(`Unknown option ${argument}`),
});

function checkFlags(): void {
  for (const name of ["seed", "count", "timeout"] as const) {
    if (!/^\d+$/.test(flags[name] ?? "0")) refuse(`--${name} takes a whole number`);
  }
  for (const name of flags.runtime) {
    if (!RUNTIMES.includes(name as Runtime)) refuse(`Unknown runtime "${name}"`);
  }
}

function listJobs(): Job[] {
  const seconds = Number(flags.timeout ?? 300);
  const env = {
    ...flags.seed && { TEST_SEED: flags.seed },
    ...flags.count && { TEST_COUNT: flags.count },
  };
  const check = (name: string, ...command: [string, ...string[]]): Job => {
    return { name, command, uvu: false, seconds };
  };
  const suites = (directory: string, runtimes: readonly Runtime[]): Job[] => {
    const files = readdirSync(join(ROOT, directory)).filter((file) => file.endsWith("_test.ts"));
    return runtimes
      .filter((runtime) => flags.runtime.length === 0 || flags.runtime.includes(runtime))
      .flatMap((runtime) =>
        files.sort().map((file) => `${directory}/${file}`).map((path): Job => {
          const command = commandFor(runtime, path);
          return { name: `${path} on ${runtime}`, command, uvu: true, seconds, env };
        })
      );
  };
  const wanted = ({ name }: Job): boolean =>
    flags._.length === 0 || flags._.some((part) => name.split(" ")[0].includes(String(part)));
  return [
    check("lint", executableOf("deno"), "lint"),
    check("format", executableOf("deno"), "fmt", "--check"),
    check("types", executableOf("node"), "node_modules/typescript/bin/tsc"),
    ...suites("tests", RUNTIMES),
    ...suites("tests/tooling", ["node"]),
  ].filter(wanted);
}

if (flags.help) {
  console.log(USAGE);
  process.exit(0);
}
checkFlags();
const jobs = listJobs();
if (jobs.length === 0) refuse("No test has such a name");
await runJobs(jobs, 2, (outcome) => report(outcome, flags.verbose));
summarize();
