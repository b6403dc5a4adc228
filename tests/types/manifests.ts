// What the compiler knows of a loaded manifest.

import { loadManifest } from "../../manifest.ts";

const known = await loadManifest({
  library: "m",
  functions: { pow: "dd)d", maybe: { signature: ")L", optional: true } },
  types: { point: "{x:i}" },
  constants: { BIG: { bigint: "1" }, ONE: 1 },
});
known.functions.pow(2, 10) satisfies number;
known.types.point satisfies "{x:i}";
known.constants satisfies { BIG: bigint; ONE: 1 };
// @ts-expect-error: a string is no double
known.functions.pow("2", 10);
// @ts-expect-error: it may be missing
known.functions.maybe();

const unknown = await loadManifest("m.json");
unknown.functions.anything(1, "two");
// @ts-expect-error: its result is unknown
unknown.functions.anything() satisfies number;
