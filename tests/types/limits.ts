// Nothing that the run-time parser takes may make the compiler give up.

import type { Arguments, CheckedSignature, Result } from "../../signature/infer/functions.ts";
import type { CheckedType, Input, Output } from "../../signature/infer/values.ts";
import { same } from "./same.ts";

type Times4<S extends string> = `${S}${S}${S}${S}`;
type Times8<S extends string> = Times4<`${S}${S}`>;
type Times24<S extends string> = Times8<`${S}${S}${S}`>;
type Times64<S extends string> = Times8<Times8<S>>;
type Times256<S extends string> = Times4<Times64<S>>;

same<Arguments<`${Times256<"i">})v`>["length"], 256>(true);
same<Arguments<`${Times256<"_c {x:d} ">})v`>[255], { x: number }>(true);
same<
  CheckedSignature<`${Times256<"i">}d)v`>,
  "Cannot parse signature: it is over the limit of 256 parameters (at 'd)v')"
>(true);

type Four<Name extends string> = `${Name}a: i, ${Name}b: i, ${Name}c: i, ${Name}d: Z, `;
type Sixteen<N extends string> = `${Four<`${N}a`>}${Four<`${N}b`>}${Four<`${N}c`>}${Four<`${N}d`>}`;
type SixtyFour<N extends string> = `${Sixteen<`${N}a`>}${Sixteen<`${N}b`>}${Sixteen<
  `${N}c`
>}${Sixteen<`${N}d`>}`;
same<Output<`{${SixtyFour<"x">}${SixtyFour<"y">}}`>["yddd"], string | null>(true);
same<Output<`{${Times256<"i">}d}`>["length"], 257>(true);

type Deep = `${Times24<"{a:">}i${Times24<"}">}`;
type Bottom<T> = T extends { a: infer Inner } ? Bottom<Inner> : T;
same<Bottom<Result<`)${Deep}`>>, number>(true);
same<Bottom<Arguments<`${Deep})v`>[0]>, number | bigint>(true);
same<Arguments<`${Times24<"^(">}${Times24<")v">})v`>["length"], 1>(true);

// Past 24 levels or 512 members, the types are loose rather than wrong or refused.
type Deepest = `${Times64<"{">}i${Times64<"}">}`;
same<CheckedType<Deepest>, Deepest>(true);
same<Output<Deepest>, unknown>(true);
same<Input<`{${Times256<"iiii">}}`>, unknown>(true);
