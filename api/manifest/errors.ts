/** Keys and indices, from the top of a document down to one value. */
export type Path = readonly PropertyKey[];

/**
 * One fault in a manifest.
 *
 * @example
 * ```ts
 * import type { ManifestProblem } from "dyncall-ts/manifest";
 *
 * const show = ({ path, reason }: ManifestProblem) => `${path}: ${reason}`;
 * ```
 */
export interface ManifestProblem {
  /** Such as `functions.pow.signature`; "" for the file as a whole. */
  readonly path: string;
  readonly reason: string;
}

export function problemAt(path: Path, reason: string): ManifestProblem {
  const steps = path.map((key) =>
    typeof key === "string" && /^[A-Za-z_$][\w$]*$/.test(key)
      ? `.${key}`
      : `[${JSON.stringify(key)}]`
  );
  return { path: steps.join("").replace(/^\./, ""), reason };
}

function lineOf({ path, reason }: ManifestProblem): string {
  return `\n  ${path === "" ? "" : `${path}: `}${reason.replaceAll("\n", "\n  ")}`;
}

/**
 * A manifest could not be read, is malformed, or names what its library does not have.
 *
 * @example
 * ```ts
 * import { loadManifest, ManifestError } from "dyncall-ts/manifest";
 *
 * try {
 *   await loadManifest({ library: "m", functions: { pwo: "dd)d" } });
 * } catch (error) {
 *   if (error instanceof ManifestError) console.log(error.problems[0].path); // functions.pwo
 * }
 * ```
 */
export class ManifestError extends Error {
  override name = "ManifestError";
  /** The path or URL that was read; undefined for a manifest given as an object. */
  readonly file: string | undefined;
  /** Every fault that was found. */
  readonly problems: readonly ManifestProblem[];

  constructor(
    file: string | undefined,
    problems: readonly ManifestProblem[],
    options?: ErrorOptions,
  ) {
    const subject = file === undefined ? "the manifest" : `the manifest ${file}`;
    super(`Cannot load ${subject}:${problems.map(lineOf).join("")}`, options);
    this.file = file;
    this.problems = problems;
  }
}
