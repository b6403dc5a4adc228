/**
 * Load a library and its functions from a JSON description.
 *
 * @example
 * ```ts
 * import { loadManifest } from "dyncall-ts/manifest";
 *
 * const { functions } = await loadManifest({ library: "m", functions: { pow: "dd)d" } });
 * functions.pow(2, 10); // 1024
 * ```
 *
 * @module
 */

export { loadManifest } from "./api/manifest/load.ts";
export type { Constant, LoadedManifest, Manifest } from "./api/manifest/types.ts";
export { ManifestError, type ManifestProblem } from "./api/manifest/errors.ts";
