// How the command reads its arguments and prints its results.

import assert from "node:assert/strict";
import { test } from "uvu";
import { argumentsFrom } from "../cli/call/arguments.ts";
import { jsonText, plainText } from "../cli/call/results.ts";
import { alloc, parseSignature } from "../mod.ts";
import { refuses } from "./support/errors.ts";

const typeOf = (text) => parseSignature(`${text})v`).parameters[0];
const valueOf = (type, word) => argumentsFrom("f", [typeOf(type)], [word])[0];

test("words become values", () => {
  const cases = [
    ["i", "-5", -5],
    ["i", "+5", 5],
    ["i", "0x1F", 31],
    ["i", "-0x10", -16],
    ["i", "0o17", 15],
    ["i", "0b101", 5],
    ["i", "1e3", 1000],
    ["i", "1.5e1", 15],
    ["L", "18446744073709551615", 2n ** 64n - 1n],
    ["l", "9007199254740993", 2n ** 53n + 1n],
    ["L", "1.0000000000000000001e19", 10n ** 19n + 1n],
    ["c", "7", 7],
    ["c", "a", "a"],
    ["d", "-0", -0],
    ["d", ".5", 0.5],
    ["d", "0x10", 16],
    ["d", "nan", NaN],
    ["d", "inf", Infinity],
    ["f", "-Infinity", -Infinity],
    ["B", "true", true],
    ["B", "false", false],
    ["B", "0", 0],
    ["Z", "12", "12"],
    ["Z", "", ""],
    ["Z", "null", null],
    ["p", "null", null],
    ["p", "0xffffffffffffffff", 2n ** 64n - 1n],
    ["p", "text", "text"],
    ["p", '"null"', "null"],
    ["*i", "null", null],
    ["{Ld}", "[18446744073709551615, -inf]", [2n ** 64n - 1n, -Infinity]],
    ["{a:i[2],b:{p:p}}", '{"a":[1,0x2],"b":{"p":16}}', { a: [1, 2], b: { p: 16n } }],
    ["{p:p,d:d}", '{"p":"0x10","d":"NaN"}', { p: 16n, d: NaN }],
    ["<if>", '{"1":0.5}', { 1: 0.5 }],
  ];
  for (const [type, word, value] of cases) assert.deepEqual(valueOf(type, word), value, word);
  assert.deepEqual(valueOf("*{x:i}", '{"x":3}').value, { x: 3 });
});

test("a word that does not fit is never rounded into a value", () => {
  const cases = [["i", "1.5"], ["i", ""], ["i", "5x"], ["d", ""], ["d", "1e999"], ["B", "yes"]];
  for (const [type, word] of cases) assert.equal(valueOf(type, word), word);
  refuses(() => valueOf("i", "0644"), Error, "argument 1 (int) is 0644, which may be octal");
  refuses(() => valueOf("{ii}", "[1,"), Error, "must be JSON: line 1, column 4");
  refuses(() => valueOf("{x:i}", '{"x":1,"x":2}'), Error, '"x" is given twice');
  refuses(() => valueOf("{x:i}", '{"x":1,"y":2}'), Error, 'has no member "y"');
  refuses(() => valueOf("*c", "300"), Error, "argument 1 (char*)", "from -128 to 127");
});

test("values become text, and JSON that the command takes back", () => {
  const cases = [
    ["d", -0, "-0", "-0"],
    ["d", NaN, "NaN", '"NaN"'],
    ["L", 2n ** 64n - 1n, "18446744073709551615", "18446744073709551615"],
    ["B", true, "true", "true"],
    ["p", 255n, "0xff", '"0xff"'],
    ["Z", 'a"b', 'a"b', '"a\\"b"'],
    ["Z", null, "null", "null"],
  ];
  for (const [type, value, plain, json] of cases) {
    assert.deepEqual([plainText(typeOf(type), value), jsonText(typeOf(type), value)], [
      plain,
      json,
    ]);
  }
  const type = "{a:l[2],b:{dp},t:z[4]}";
  const json = '{"a":[1,-9223372036854775808],"b":["-Infinity","0x10"],"t":"hi"}';
  assert.equal(plainText(typeOf(type), alloc(type, valueOf(type, json)).value), json);
  assert.equal(plainText(typeOf("<Ic>"), alloc("<Ic>", { 0: 511 }).value), '{"0":511,"1":-1}');
});

test.run();
