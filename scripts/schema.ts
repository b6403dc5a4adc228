// Writes manifest.schema.json from the schema that validates manifests.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { jsonSchema } from "../api/manifest/schema.ts";
import { executableOf, ROOT } from "./runtimes.ts";

const file = join(ROOT, "manifest.schema.json");
writeFileSync(file, JSON.stringify(jsonSchema(), null, 2));
execFileSync(executableOf("deno"), ["fmt", "--quiet", file], { cwd: ROOT });
