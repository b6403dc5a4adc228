// Several functions bound at once.

import { load } from "../../mod.ts";
import { same, typeOf } from "./same.ts";

const library = load("c");
declare const text: string;

const table = library.bind({
  abs: "i)i",
  length: { signature: "Z)L", symbol: "strlen", int64: "bigint" },
  labs: { signature: "j)j" },
  close: { signature: "i)i", errno: true, optional: true },
  loose: text,
}, { int64: "number" });
same<keyof typeof table, "abs" | "length" | "labs" | "close" | "loose">(true);
same<Parameters<typeof table.abs>, [number | bigint]>(true);
typeOf(table.length("a")).is<bigint>(true);
typeOf(table.labs(1)).is<number>(true);
typeOf(table.close?.(1).errno).is<number | undefined>(true);
typeOf(table.loose(1, 2)).is<unknown>(true);

const optional = library.bind({ a: ")i", b: { signature: ")i", optional: false } }, {
  optional: true,
});
typeOf(optional.a?.()).is<number | undefined>(true);
typeOf(optional.b()).is<number>(true);

const declaredApart = { abs: "i)i" } as const;
typeOf(library.bind(declaredApart).abs(1)).is<number>(true);
typeOf(library.bind({} as Record<string, string>).any(1)).is<unknown>(true);

// @ts-expect-error: malformed
library.bind({ abs: "i)i", bad: "i" });
// @ts-expect-error: malformed inside an entry
library.bind({ bad: { signature: "i)ii" } });
// @ts-expect-error: a misspelt option
library.bind({ abs: { signature: "i)i", optinal: true } });

const list = library.bind("sqrt(d)d;\n  pow (dd)d; labs(j)j; on(^(i)v)v; rand()i", {
  int64: "number",
});
same<keyof typeof list, "sqrt" | "pow" | "labs" | "on" | "rand">(true);
same<Parameters<typeof list.pow>, [number, number]>(true);
typeOf(list.labs(1)).is<number>(true);
list.on((code) => typeOf(code).is<number>(true));
typeOf(library.bind("sqrt(d)d; ").sqrt(4)).is<number>(true);
typeOf(library.bind(text).any(1)).is<unknown>(true);
// @ts-expect-error: malformed
library.bind("sqrt(d)d;pow(dx)d;");
// @ts-expect-error: no name
library.bind("sqrt(d)d;(dd)d;");
// @ts-expect-error: a name twice
library.bind("a()v;b()v;c()v;d()v;e()v;b ()v");
