// The generator's own model of C types. It shares nothing with the library that it judges.
//
//   { kind: "scalar", code, text }             text is its spelling, such as "i" or "*d"
//   { kind: "text", length }
//   { kind: "array", element, length }
//   { kind: "struct" | "union", members, names, pack }

export const INTEGERS = "cCsSiIjJlL";
export const STRINGS = "ZWU";

const NAMES = ["x", "y", "next", "v", "z", "i", "_", "Id2", "class", "length", "constructor"];
const POINTERS = ["p", "p", "p", "*i", "**d", "*{cd}", "^(ii)i", "^()v"];

export const scalar = (code, text = code) => ({ kind: "scalar", code, text });
const array = (element, length) => ({ kind: "array", element, length });

export const isAggregate = (type) => type.kind === "struct" || type.kind === "union";

export function scalarSize(code, longSize) {
  if ("jJ".includes(code)) return longSize;
  return { B: 1, c: 1, C: 1, s: 2, S: 2, i: 4, I: 4, f: 4 }[code] ?? 8;
}

/** An array's innermost element and its dimensions, as in "[2][3]". */
export function splitArray(type) {
  let dimensions = "";
  for (; type.kind === "array"; type = type.element) dimensions += `[${type.length}]`;
  if (type.kind === "text") dimensions += `[${type.length}]`;
  return [type, dimensions];
}

/** The type in the library's notation. */
export function spell(type) {
  const [base, dimensions] = splitArray(type);
  if (!isAggregate(base)) return (base.text ?? "z") + dimensions;
  const { kind, members, names, pack } = base;
  const body = members.map((member, i) => (names ? `${names[i]}:` : "") + spell(member));
  const [open, close] = kind === "struct" ? "{}" : "<>";
  return `${pack ? `#${pack}` : ""}${open}${body.join(names ? "," : "")}${close}${dimensions}`;
}

function countLeaves(type) {
  if (type.kind === "array") return type.length * countLeaves(type.element);
  return type.members?.reduce((sum, member) => sum + countLeaves(member), 0) ?? 1;
}

export function randomScalar(random, codes = "BcCsSiIjJlLfdfdfdppZZWU") {
  const code = random.pick(codes);
  return code === "p" ? scalar("p", random.pick(POINTERS)) : scalar(code);
}

function aggregate(random, kind, members, pack = null) {
  const names = random.chance(0.5) ? random.shuffled(NAMES).slice(0, members.length) : null;
  return { kind, members, names, pack };
}

/** A tree over `codes`. The other options are the chance of each feature, and size limits. */
function tree(random, options, depth = 0) {
  const { codes, most = 3, union = 0.15, nest = 0.2, arrays = 0.15, text = 0, pack = 0 } = options;
  const member = () => {
    let type = depth < 3 && random.chance(nest)
      ? tree(random, options, depth + 1)
      : random.chance(text)
      ? { kind: "text", length: random.int(1, 9) }
      : randomScalar(random, codes);
    while (random.chance(arrays)) type = array(type, random.int(1, 3));
    return type;
  };
  const kind = random.chance(union) ? "union" : "struct";
  const packing = random.chance(pack) ? random.pick([1, 1, 1, 2, 2, 4, 4, 8, 16]) : null;
  return aggregate(random, kind, random.list(1, most, member), packing);
}

function bytes(random) {
  const length = random.pick([1, 2, 3, 3, 4, 5, 5, 6, 7, 7, 8, 9, 9, 11, 13, 15, 16, 17, 23, 33]);
  const member = random.chance(0.3) ? { kind: "text", length } : array(scalar("C"), length);
  return aggregate(random, "struct", [member]);
}

// Most of what can go wrong happens at 16 bytes or less, or with four floats or fewer.
const RECIPES = [
  bytes,
  (random) => tree(random, { codes: "BcCsS", most: 5, text: 0.1 }),
  (random) => tree(random, { codes: "fffiIsc", most: 4 }),
  (random) => tree(random, { codes: "ddflpi", most: 2, arrays: 0.05 }),
  (random) => tree(random, { codes: random.pick("fd"), most: 4, nest: 0.25, arrays: 0.2 }),
  (random) => tree(random, { codes: "ffd", union: 0.7, nest: 0.4, arrays: 0.25 }),
  (random) => tree(random, { codes: "ffdicZ", union: 0.6, nest: 0.4 }),
  (random) => tree(random, { codes: "cCsiffdl", pack: 1, most: 4, nest: 0.1 }),
  (random) => tree(random, { codes: "csiffd", pack: 0.5, nest: 0.45, arrays: 0.25, most: 2 }),
  (random) => tree(random, { codes: "ZZWUpifj", most: 2, text: 0.15 }),
  (random) => tree(random, { most: 6, text: 0.1, pack: 0.15, arrays: 0.2 }),
];

export function randomAggregate(random) {
  const recipe = random.pick(RECIPES);
  for (;;) {
    const type = recipe(random);
    if (countLeaves(type) <= 36) return type;
  }
}
