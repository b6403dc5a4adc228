// The one script that any Node from 20 on can run: it installs the development packages if need be,
// and hands over to the TypeScript scripts on the Node that came with them.

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const windows = process.platform === "win32";

function fail(message) {
  console.error(message);
  process.exit(1);
}

function installPackages() {
  const stamp = join(root, "node_modules", ".installed-from");
  const lock = createHash("sha256").update(readFileSync(join(root, "package-lock.json")));
  const wanted = lock.digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return;
  console.error("Installing the development packages...");
  const command = "npm install --no-save --include=dev --include=optional";
  const { status, stderr } = spawnSync(command, { cwd: root, shell: true, encoding: "utf8" });
  if (status !== 0) {
    const code = /code (\S+)/.exec(stderr ?? "")?.[1] ?? `status ${status}`;
    fail(`Cannot install the packages (${code}): check the network, then run "npm install".`);
  }
  writeFileSync(stamp, wanted);
}

function findNode() {
  const manifest = JSON.parse(readFileSync(join(root, "scripts", "node", "package.json"), "utf8"));
  return Object.keys(manifest.optionalDependencies)
    .map((name) => join(root, "node_modules", name, "bin", windows ? "node.exe" : "node"))
    .find((path) => existsSync(path)) ??
    fail('Cannot find Node 26 among the packages: delete node_modules and run "npm install".');
}

function run(script, args) {
  const { status } = spawnSync(findNode(), [join(root, script), ...args], { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

const [task, ...args] = process.argv.slice(2);
installPackages();
run("scripts/build.ts", task === "build" ? args : []);
if (task === "start") run(args.length === 0 ? "examples/tour.ts" : "cli/main.ts", args);
else if (task !== "build") run(`scripts/${task}.ts`, args);
