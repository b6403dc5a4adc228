// From the words of a command line to the values that a signature takes.
//
// A word that does not fit its type is passed on as it is, for the library to refuse.

import { alloc, type Cell } from "../../api/cell.ts";
import { parseJson } from "../../api/manifest/json.ts";
import { declare, spell } from "../../signature/spell.ts";
import { type CType, isAggregate } from "../../signature/types.ts";
import { isRecord } from "../../signature/values/shapes.ts";
import { floatFrom, integerFrom } from "./numbers.ts";

/** A number inside JSON, kept as text until its type is known. */
class Numeral {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

function integerOf(word: string): number | bigint | undefined {
  if (/^[+-]?0\d+$/.test(word) && !/^[+-]?0+[0-7]$/.test(word)) {
    throw new Error(`is ${word}, which may be octal: write it with 0o, or with no leading 0`);
  }
  const exact = integerFrom(word);
  return exact !== undefined && Number.isSafeInteger(Number(exact)) ? Number(exact) : exact;
}

function fromWord(type: CType, word: string): unknown {
  switch (type.kind) {
    case "bool":
      return word === "true" || (word === "false" ? false : integerOf(word) ?? word);
    case "integer":
      return integerOf(word) ?? word;
    case "float":
      return floatFrom(word) ?? word;
    case "string":
      return word === "null" ? null : word;
    case "pointer":
    case "function":
      if (word === "null") return null;
      return integerFrom(word) ?? (word[0] === '"' ? jsonOf(word) : word);
    case "reference":
      return word === "null" ? null : cellOf(type.target, fromWord(type.target, word));
    default:
      return fromJson(type, jsonOf(word));
  }
}

function cellOf(type: CType, value: unknown): Cell {
  return alloc(spell(type), value);
}

function jsonOf(word: string): unknown {
  try {
    return parseJson(word, {
      number: (text) => new Numeral(text),
      word: (text) => floatFrom(text) === undefined ? undefined : new Numeral(text),
      duplicate(path) {
        throw new SyntaxError(`the key ${JSON.stringify(path.at(-1))} is given twice`);
      },
    });
  } catch (cause) {
    throw new Error(`must be JSON: ${(cause as Error).message}`, { cause });
  }
}

function fromJson(type: CType, json: unknown): unknown {
  if (type.kind === "reference") {
    return json === null ? null : cellOf(type.target, fromJson(type.target, json));
  }
  if (json instanceof Numeral) {
    const isNumeric = ["bool", "integer", "float", "pointer", "function"].includes(type.kind);
    return isNumeric ? fromWord(type, json.text) : Number(json.text);
  }
  // JSON has no other way to write "NaN", an address, or an integer that survives other parsers.
  const isQuoted = typeof json === "string" &&
    (type.kind === "float" || (type.kind === "integer" && type.size > 1) ||
      (type.kind === "pointer" && /^0x[\da-f]+$/.test(json)));
  if (isQuoted) return fromWord(type, json);
  if (type.kind === "array" && Array.isArray(json)) {
    return json.map((element) => fromJson(type.element, element));
  }
  if (!isAggregate(type) || !(isRecord(json) || Array.isArray(json))) return json;
  const entries = Object.entries(json).map(([key, value]): [string, unknown] => {
    const member = type.members.find(({ name }, i) => (name ?? String(i)) === key);
    if (member !== undefined) return [key, fromJson(member.type, value)];
    if (Array.isArray(json) || type.members[0].name === null) return [key, value];
    throw new Error(`has no member ${JSON.stringify(key)}`);
  });
  return Array.isArray(json) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

/** One value a word. With the wrong number of words, they stay as they are. */
export function argumentsFrom(
  symbol: string,
  parameters: readonly CType[],
  words: readonly string[],
): unknown[] {
  if (words.length !== parameters.length) return [...words];
  return parameters.map((type, i) => {
    try {
      return fromWord(type, words[i]);
    } catch (cause) {
      const reason = (cause as Error).message.replace(/^Cannot /, "is wrong: cannot ");
      const subject = `argument ${i + 1} (${declare(type)})`;
      throw new Error(`Cannot call ${JSON.stringify(symbol)}: ${subject} ${reason}`, { cause });
    }
  });
}
