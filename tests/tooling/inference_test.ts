// The compiler's parser against the run-time one. Each sample becomes one line of TypeScript that
// compiles only if both refuse it in the same words, or both read the same types from it.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "uvu";
import { ROOT } from "../../scripts/runtimes.ts";
import { SignatureError } from "../../signature/errors.ts";
import { parseSignatureFor, parseTypeFor } from "../../signature/parse.ts";
import { isAddress, isScalar, isWide, LP64 } from "../../signature/types.ts";
import { scratchDirectory } from "../support/child.ts";
import { Random } from "../support/random.ts";

const NAMES = ["x", "y", "i", "z", "v", "_", "_e", "id2", "Zp", "long_name", "class", "__proto__"];
const NOISE = [..."()){}<>[]*^#_.:,,eviZzAx0139 \n", "^(", "_e", "_.", "[0]", "[01]", "x:", "é"];

function generator(random) {
  const space = () => random.chance(0.1) ? random.pick([" ", "\t", "\r\n", "  "]) : "";
  const joined = (...tokens) => tokens.flat().map((token) => token + space()).join("");
  const mode = () => random.chance(0.05) ? "_" + random.pick(":csfF*+#") : "";

  function type(depth) {
    if (depth === 0 || random.chance(0.55)) return random.pick("BcCsSiIjJlLfdpZWU");
    if (random.chance(0.15)) return joined("*", type(depth - 1));
    if (random.chance(0.2)) return "^(" + signature(depth - 1);
    const [open, close] = random.pick(["{}", "{}", "<>"]);
    const pack = random.chance(0.2) ? ["#", random.pick(["1", "2", "4", "8", "16"])] : [];
    const names = random.chance(0.5) ? random.shuffled(NAMES) : null;
    const members = random.list(1, 4, (i) => {
      const comma = i > 0 && (names || random.chance(0.5)) ? "," : "";
      return joined(comma, names ? [names[i], ":"] : [], stored(depth - 1));
    });
    return joined(pack, open, members, random.pick(["", "", ","]), close);
  }

  function stored(depth) {
    const lengths = (least) => random.list(least, 2, () => joined("[", random.int(1, 12), "]"));
    if (random.chance(0.1)) return joined("z", lengths(1));
    return joined(type(depth), random.chance(0.3) ? lengths(0) : []);
  }

  function signature(depth) {
    const parameters = (most) => random.list(0, most, () => joined(mode(), type(depth)));
    const extras = random.chance(0.25) ? ["_.", ...parameters(1), mode()] : [];
    const result = random.chance(0.2) ? "v" : type(depth);
    return joined("", random.chance(0.1) ? "_e" : "", parameters(4), extras, ")", result);
  }

  function mutated(text) {
    const at = random.int(0, text.length);
    const rest = random.chance(0.1) ? "" : text.slice(at + random.int(0, 1));
    return text.slice(0, at) + (random.chance(0.7) ? random.pick(NOISE) : "") + rest;
  }

  return {
    signature: () => joined("", random.chance(0.1) ? "(" : "", signature(random.int(0, 3))),
    type: () => joined("", stored(random.int(0, 3))),
    mutated,
  };
}

// The table of values in the manual, as TypeScript text.

function typedArray({ kind, code, size, signed }) {
  if (kind === "float") return code === "f" ? "Float32Array" : "Float64Array";
  if (kind !== "integer") return null;
  return `${size === 8 ? "Big" : ""}${signed ? "Int" : "Uint"}${size * 8}Array`;
}

function typedInput(element) {
  if (element.kind === "integer") return "TypedArray<number | bigint>";
  if (isAddress(element)) return "TypedArray<bigint>";
  return isScalar(element) ? "TypedArray<number>" : "never";
}

const object = (type, property) =>
  `{ ${type.members.map((m, i) => property(m.name ?? i, m.type, i)).join("; ")} }`;
const tuple = (types, spell) => `[${types.map((type) => spell(type)).join(", ")}]`;

function struct(type, spell, modifier = "") {
  if (type.members[0].name !== null) return object(type, (key, t) => `${key}: ${spell(t)}`);
  return modifier + tuple(type.members, (member) => spell(member.type));
}

function output(type, text = "string") {
  switch (type.kind) {
    case "void":
      return "undefined";
    case "bool":
      return "boolean";
    case "integer":
      return isWide(type) ? "bigint" : "number";
    case "float":
      return "number";
    case "string":
      return `${text} | null`;
    case "text":
      return "string";
    case "array":
      return typedArray(type.element) ?? `(${output(type.element, text)})[]`;
    case "struct":
      return struct(type, (member) => output(member, text));
    case "union":
      return `Union<${object(type, (key, t) => `${key}: ${output(t, "bigint")}`)}>`;
    default:
      return "bigint | null";
  }
}

/** `place` is "argument", "stored" or "result" (a callback's). */
function input(type, place) {
  const text = place === "result" ? "never" : "string";
  switch (type.kind) {
    case "bool":
      return "boolean | 0 | 1";
    case "integer":
      return type.size === 1 ? "number | bigint | string" : "number | bigint";
    case "pointer":
      return `Memory | CallbackLike | ${text}`;
    case "string":
      return `Memory | ${text}`;
    case "reference":
      return "Memory";
    case "function":
      return "bigint | null | CallbackLike" +
        (place === "argument" ? ` | (${implementation(type.signature)})` : "");
    case "array":
      return `readonly (${input(type.element, place)})[] | ${typedInput(type.element)}`;
    case "struct":
      return struct(type, (member) => input(member, place), "readonly ");
    case "union": {
      const choices = type.members.map((_, chosen) =>
        object(type, (key, t, i) => i === chosen ? `${key}: ${input(t, place)}` : `${key}?: never`)
      );
      return `${choices.join(" | ")} | Union<${object(type, (key) => `${key}: unknown`)}>`;
    }
    default:
      return output(type);
  }
}

function implementation({ parameters, result }) {
  const given = result.kind === "void" ? "void" : input(result, "result");
  return `(...args: ${tuple(parameters, output)}) => ${given}`;
}

const SUBJECTS = {
  signature: {
    parse: parseSignatureFor,
    checked: "CheckedSignature",
    expected: (signature, literal) => [
      [`Arguments<${literal}>`, tuple(signature.parameters, (type) => input(type, "argument"))],
      [`Result<${literal}>`, output(signature.result)],
      [`Implementation<${literal}>`, implementation(signature)],
      [`ParseSignature<${literal}>["tail"] extends string ? true : false`, signature.open],
    ],
  },
  type: {
    parse: parseTypeFor,
    checked: "CheckedType",
    expected: (type, literal) => [
      [`Input<${literal}>`, input(type, "stored")],
      [`Output<${literal}>`, output(type)],
    ],
  },
};

/** Whether the text is valid, and the pairs of types that must be the same. */
function claims({ parse, checked, expected }, text) {
  const literal = JSON.stringify(text);
  try {
    const pairs = expected(parse(text, LP64), literal);
    return { valid: true, pairs: [[`${checked}<${literal}>`, literal], ...pairs] };
  } catch (error) {
    if (!(error instanceof SignatureError)) throw error;
    const reason = error.message.split("\n")[0];
    // The compiler does not know sizes.
    if (/KiB|GiB/.test(reason)) return null;
    const rest = text.slice(error.position);
    const message = reason.replace(/"[^"]*"/g, (quoted) => `'${JSON.parse(quoted)}'`) +
      ` (at ${rest === "" ? "the end" : `'${rest}'`})`;
    return { valid: false, pairs: [[`${checked}<${literal}>`, JSON.stringify(message)]] };
  }
}

const INFER = "../../../signature/infer";
const HEADER = [
  `import type { Arguments, CheckedSignature, Implementation } from "${INFER}/functions.ts";`,
  `import type { Result } from "${INFER}/functions.ts";`,
  `import type { ParseSignature } from "${INFER}/parse.ts";`,
  `import type { Bytes, CallbackLike, CellLike, CheckedType } from "${INFER}/values.ts";`,
  `import type { Input, Output, TypedArray, Union } from "${INFER}/values.ts";`,
  // Not identity, which the compiler denies of two tuples that repeat an array type differently.
  "declare function same<A, B>(proof: [A, B] extends [B, A] ? true : false): void;",
  "type Memory = bigint | null | Bytes | CellLike;",
].join(" ");

/** Compiles the lines, and gives those that fail and what the compiler said. */
function compile(lines) {
  const directory = scratchDirectory();
  try {
    writeFileSync(join(directory.path, "sample.ts"), [HEADER, ...lines].join("\n"));
    const config = {
      extends: "../../../tsconfig.json",
      compilerOptions: { noUnusedLocals: false },
      include: ["sample.ts"],
    };
    writeFileSync(join(directory.path, "tsconfig.json"), JSON.stringify(config));
    const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
    const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, "--pretty", "false"], {
      cwd: directory.path,
      encoding: "utf8",
      maxBuffer: 2 ** 26,
    });
    const found = [...stdout.matchAll(/^sample\.ts\((\d+),/gm)].map((match) => lines[match[1] - 2]);
    assert.ok(status === 0 || found.length > 0, stdout + stderr);
    return { failed: found, output: stdout };
  } finally {
    directory.remove();
  }
}

for (const [name, subject] of Object.entries(SUBJECTS)) {
  test(`the compiler reads a ${name} as the run-time parser does`, () => {
    const make = generator(new Random(`inference ${name}`));
    const texts = Array.from({ length: 200 }, make[name]);
    const mutants = [...texts, ...texts, ...texts].map(make.mutated);
    const samples = [...texts, ...mutants].map((text) => claims(subject, text)).filter(Boolean);
    const valid = samples.filter((sample) => sample.valid).length;
    assert.ok(valid >= 200 && samples.length - valid >= 200, `${valid} of ${samples.length} valid`);

    const lines = samples.flatMap(({ pairs }) => pairs.map(([a, b]) => `same<${a}, ${b}>(true);`));
    // A false claim, to show that one would be noticed.
    const control = `same<Result<")i">, bigint>(true);`;
    assert.deepEqual(compile([control, ...lines]).failed.slice(0, 6), [control]);
  });
}

test("each form of library.bind says what is wrong with a signature", () => {
  const { output } = compile([
    'import { load } from "../../../mod.ts";',
    'load().bind("f", "1)v");',
    'load().bind({ f: "2)v" });',
    'load().bind({ f: { signature: "3)v" } }, { errno: true });',
    'load().bind("f(4)v");',
  ]);
  for (const digit of "1234") assert.ok(output.includes(`unknown character '${digit}'`), output);
});

test.run();
