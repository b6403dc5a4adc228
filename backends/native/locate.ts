// Finds the helper's file.

import { host, nodeProcess } from "../hosts/current.ts";
import { currentTarget, helperFile } from "./target.ts";

/** The path that a `file:` URL names. */
export function pathOf(url: URL): string {
  const { fileURLToPath } = nodeProcess().getBuiltinModule("node:url");
  return fileURLToPath(url);
}

export function locateHelper(): string {
  const named = host().env("DYNCALL_HELPER");
  if (named) return named;
  const target = currentTarget();
  const url = new URL(`../../${helperFile(target)}`, import.meta.url);
  // The simple case spares Deno the loading of its Node layer.
  return target.os === "win32" ? pathOf(url) : decodeURIComponent(url.pathname);
}
