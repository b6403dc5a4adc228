// Text to types. The grammar is in docs/signatures.md.

import { SignatureError } from "./errors.ts";
import { aggregateOf, arrayOf, textOf } from "./layout.ts";
import { type CType, type DataModel, scalarFor, type Signature, VOID } from "./types.ts";
import { type Member, scalarsFor, type StringType, type VoidType } from "./types.ts";

const MAX_LENGTH = 65_536;
const MAX_PARAMETERS = 256;
const MAX_DEPTH = 64;
const MAX_BY_VALUE = 64 * 1024;
const MAX_SIZE = 2 ** 31;

const NAME = /([A-Za-z_]\w*)[ \t\r\n]*:/y;
const DIGITS = /\d+/y;
const PLAIN_MODES = ":csfF";
const THISCALL_MODES = "*+#";

const MISPLACED: Readonly<Record<string, string>> = {
  "v": '"v" (void) can only be a result; use "p" for void*, and nothing for no parameters',
  "A": '"A" is not supported; write the struct inline, as in "{ii}"',
  "z": '"z" is text stored in place, as in "{z[8]}"; use "Z" for a string',
  "[": 'an array cannot be a parameter or a result; use a pointer, or wrap it in "{}"',
  ":": "members must be all named or all unnamed",
};

class Parser {
  readonly #text: string;
  readonly #model: DataModel;
  readonly #subject: string;
  #at = 0;
  #depth = 0;
  /** The most array dimensions on any one path into the type just parsed. */
  #rank = 0;

  constructor(text: string, model: DataModel, subject: string) {
    this.#text = text;
    this.#model = model;
    this.#subject = subject;
    if (text.length > MAX_LENGTH) {
      this.#fail("it is over the limit of 65,536 characters", MAX_LENGTH);
    }
  }

  wholeSignature(): Signature {
    this.#take("(");
    const signature = this.#signature(undefined);
    if (this.#peek() === "[") this.#fail(MISPLACED["["]);
    if (this.#peek() !== "") this.#fail("there is text after the result");
    return signature;
  }

  wholeType(): CType {
    const type = this.#stored();
    if (this.#peek() !== "") this.#fail('there is text after the type; wrap several in "{}"');
    return type;
  }

  #fail(reason: string, position = this.#at): never {
    throw new SignatureError(reason, this.#text, position, this.#subject);
  }

  /** The next character that is not white space, or "" at the end. */
  #peek(): string {
    for (;; this.#at++) {
      const next = this.#text.charAt(this.#at);
      if (next !== " " && next !== "\t" && next !== "\n" && next !== "\r") return next;
    }
  }

  #take(character: string): boolean {
    if (this.#peek() !== character) return false;
    this.#at++;
    return true;
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    this.#peek();
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (match !== null) this.#at = pattern.lastIndex;
    return match;
  }

  /** `start` is where a function pointer's own signature begins. */
  #signature(start: number | undefined): Signature {
    const parameters: CType[] = [];
    let ellipsis = false;
    let thiscall = false;
    let fixed = -1;
    let bytes = 0;
    for (let first = true; !this.#take(")"); first = false) {
      const at = this.#at;
      if (this.#peek() === "") this.#fail('there is no ")" before the result');
      if (this.#take("_")) {
        const mode = this.#text.charAt(this.#at++);
        if (mode === "e") {
          if (!first) this.#fail('"_e" can only be at the front', at);
          ellipsis = true;
        } else if (mode === ".") {
          if (fixed >= 0) this.#fail('there is a second "_."', at);
          fixed = parameters.length;
        } else if (mode === "" || !(PLAIN_MODES + THISCALL_MODES).includes(mode)) {
          this.#fail(`unknown mode ${JSON.stringify("_" + mode)}`, at);
        } else thiscall ||= THISCALL_MODES.includes(mode);
        continue;
      }
      if (parameters.length === MAX_PARAMETERS) {
        this.#fail("it is over the limit of 256 parameters");
      }
      const type = this.#type();
      this.#limitByValue(bytes += type.size, at);
      parameters.push(type);
    }
    const result = this.#result();
    return Object.freeze({
      text: start === undefined ? this.#text : this.#text.slice(start, this.#at),
      parameters: Object.freeze(parameters),
      result,
      variadic: ellipsis || fixed >= 0,
      fixed: fixed >= 0 ? fixed : parameters.length,
      open: fixed === parameters.length,
      thiscall,
    });
  }

  #result(): CType | VoidType {
    if (this.#take("v")) return VOID;
    if (this.#peek() === "") this.#fail('there is no result after ")"; use "v" for none');
    const at = this.#at;
    const type = this.#type();
    this.#limitByValue(type.size, at);
    return type;
  }

  #limitByValue(bytes: number, at: number): void {
    if (bytes > MAX_BY_VALUE) this.#fail("it is over the limit of 64 KiB passed by value", at);
  }

  #limitSize(type: CType, at: number): CType {
    return type.size > MAX_SIZE
      ? this.#fail("it is over the limit of 2 GiB for one type", at)
      : type;
  }

  #type(): CType {
    const next = this.#peek();
    const scalar = scalarFor(next, this.#model);
    if (scalar !== undefined) {
      this.#at++;
      return scalar;
    }
    if (next === "") this.#fail("a type is missing");
    if (!"*^#{<".includes(next)) {
      const character = String.fromCodePoint(this.#text.codePointAt(this.#at)!);
      const known = ")}>],(_".includes(next) ? "expected a type, got" : "unknown character";
      this.#fail(MISPLACED[next] ?? `${known} ${JSON.stringify(character)}`);
    }
    if (++this.#depth > MAX_DEPTH) this.#fail("it is over the limit of nesting 64 deep");
    const type = next === "*"
      ? this.#reference()
      : next === "^"
      ? this.#function()
      : this.#aggregate();
    this.#depth--;
    return type;
  }

  #reference(): CType {
    this.#at++;
    return Object.freeze({ kind: "reference", target: this.#type(), size: 8, align: 8 });
  }

  #function(): CType {
    if (this.#text[++this.#at] !== "(") this.#fail('a function pointer starts with "^("');
    const signature = this.#signature(++this.#at);
    return Object.freeze({ kind: "function", signature, size: 8, align: 8 });
  }

  #aggregate(): CType {
    const start = this.#at;
    const pack = this.#take("#") ? this.#number() : null;
    if (pack !== null && ![1, 2, 4, 8, 16].includes(pack)) {
      this.#fail("packing must be 1, 2, 4, 8 or 16", start + 1);
    }
    const isStruct = this.#take("{");
    if (!isStruct && !this.#take("<")) this.#fail('expected "{" or "<" after the packing');
    const kind = isStruct ? "struct" : "union";
    const close = isStruct ? "}" : ">";
    if (this.#peek() === close) this.#fail(`a ${kind} cannot be empty`);
    return this.#limitSize(aggregateOf(kind, this.#members(close), pack), start);
  }

  #members(close: string): Omit<Member, "offset">[] {
    const members: Omit<Member, "offset">[] = [];
    const names = new Set<string>();
    while (!this.#take(close)) {
      const at = this.#at;
      if (this.#peek() === "") this.#fail(`there is no closing "${close}"`);
      // The first member decides, so that a long run of unnamed ones is scanned once.
      const named = members.length === 0 || names.size > 0;
      const name = named ? this.#match(NAME)?.[1] ?? null : null;
      if (name === null && names.size > 0) this.#fail(MISPLACED[":"]);
      if (name !== null && names.has(name)) this.#fail(`duplicate member name "${name}"`, at);
      if (name !== null) names.add(name);
      members.push({ name, type: this.#stored() });
      if (!this.#take(",") && name !== null && this.#peek() !== close && this.#peek() !== "") {
        this.#fail(`expected "," or "${close}" after a named member`);
      }
    }
    return members;
  }

  #stored(): CType {
    const rankBeside = this.#rank;
    this.#rank = 0;
    const isText = this.#take("z");
    let type = isText ? undefined : this.#type();
    const start = this.#at;
    const lengths: number[] = [];
    while (this.#take("[")) {
      const at = this.#at;
      if (++this.#rank > MAX_DEPTH) this.#fail("it is over the limit of nesting 64 deep", at - 1);
      const length = this.#number();
      if (length === 0) this.#fail("an array cannot have zero length", at);
      if (!this.#take("]")) this.#fail('there is no closing "]"');
      lengths.push(length);
    }
    this.#rank = Math.max(this.#rank, rankBeside);
    const utf8 = scalarFor("Z", this.#model) as StringType;
    type ??= textOf(
      utf8,
      lengths.pop() ?? this.#fail('"z" needs a length, as in "z[8]"', start - 1),
    );
    return this.#limitSize(lengths.reduceRight(arrayOf, type), start);
  }

  #number(): number {
    const digits = this.#match(DIGITS)?.[0] ?? this.#fail("expected a decimal number");
    if (digits.length > 1 && digits[0] === "0") {
      this.#fail("a number cannot have a leading zero", this.#at - digits.length);
    }
    return Number(digits);
  }
}

/** Most signatures are only these characters. A program may bind hundreds before any code is hot. */
const PLAIN = /^[BcCsSiIjJlLfdpZWU]{0,256}\)[BcCsSiIjJlLfdpZWUv]$/;

function parsePlain(text: string, model: DataModel): Signature {
  const scalars = scalarsFor(model);
  const fixed = text.length - 2;
  const parameters: CType[] = [];
  for (let i = 0; i < fixed; i++) parameters[i] = scalars.get(text[i])!;
  const result = scalars.get(text[fixed + 1]) ?? VOID;
  Object.freeze(parameters);
  return Object.freeze({
    text,
    parameters,
    result,
    variadic: false,
    fixed,
    open: false,
    thiscall: false,
  });
}

/** Parses a signature such as `ii)i`. */
export function parseSignatureFor(text: string, model: DataModel): Signature {
  if (PLAIN.test(text)) return parsePlain(text, model);
  return new Parser(text, model, "signature").wholeSignature();
}

/** Parses one stored type, such as `{x:i,y:i}` or `i[8]`. */
export function parseTypeFor(text: string, model: DataModel): CType {
  return new Parser(text, model, "type").wholeType();
}
