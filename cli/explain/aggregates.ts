// The structs and unions of a signature: their names, C definitions and bytes.

import { declare, spell } from "../../signature/spell.ts";
import { type AggregateType, type CType, isAggregate } from "../../signature/types.ts";
import type { Signature, VoidType } from "../../signature/types.ts";
import { columns, count, paint } from "../output.ts";

const LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
const ROW = 32;
const PADDING = ".";

interface Span {
  readonly start: number;
  readonly end: number;
  readonly mark: string;
}

export class Aggregates {
  /** By spelling, the inner ones first, as C needs them. */
  readonly #found = new Map<string, { type: AggregateType; name: string }>();

  constructor(signature: Signature) {
    this.#visitAll(signature);
  }

  #visitAll({ parameters, result }: Signature): void {
    for (const type of [...parameters, result]) this.#visit(type);
  }

  #visit(type: CType | VoidType): void {
    if (type.kind === "reference") this.#visit(type.target);
    else if (type.kind === "array") this.#visit(type.element);
    else if (type.kind === "function") this.#visitAll(type.signature);
    else if (isAggregate(type) && !this.#found.has(spell(type))) {
      for (const member of type.members) this.#visit(member.type);
      const name = `${type.kind} ${type.kind[0]}${this.#found.size + 1}`;
      this.#found.set(spell(type), { type, name });
    }
  }

  readonly nameOf = (type: CType): string => this.#found.get(spell(type))!.name;

  /** A block of text for each. */
  describe(): string[] {
    return [...this.#found.values()].map(({ type, name }) => {
      const packed = type.pack === null ? "" : `, packed to ${type.pack}`;
      const title = `${paint("bold", name)}: ${count(type.size, "byte")}, aligned to ${type.align}`;
      return [title + packed, this.#table(type), "", picture(type)].join("\n");
    });
  }

  #table(type: AggregateType): string {
    const rows = [["", "offset", "size", "member"]];
    let end = 0;
    const padTo = (offset: number): void => {
      if (offset > end) rows.push([PADDING, `${end}`, `${offset - end}`, "(padding)"]);
    };
    type.members.forEach(({ name, type: inner, offset }, i) => {
      padTo(offset);
      const member = declare(inner, name ?? `m${i}`, this.nameOf);
      rows.push([markOf(i), `${offset}`, `${inner.size}`, member]);
      end = Math.max(end, offset + inner.size);
    });
    padTo(type.size);
    return columns(rows, "  ");
  }
}

function markOf(index: number): string {
  return LETTERS[index % LETTERS.length];
}

/** One character a byte, in groups of 8. Rows that one member fills are shown once. */
function rowsOf(spans: readonly Span[], size: number): string[][] {
  const rows: string[][] = [];
  for (let start = 0; start < size; start += ROW) {
    const here = spans.filter((span) => span.start < start + ROW && span.end > start);
    const marks = Array.from({ length: Math.min(ROW, size - start) }, (_, i) => {
      return here.find((span) => span.start <= start + i && start + i < span.end)?.mark ?? PADDING;
    });
    rows.push([`${start}`, marks.join("").replace(/.{8}(?=.)/g, "$& ")]);
    const runEnd = here.length === 0 ? size : here[0].start <= start ? here[0].end : start;
    const repeats = Math.floor((runEnd - start) / ROW) - 1;
    if (repeats < 2) continue;
    rows.push(["", `(the same for ${repeats * ROW} more bytes)`]);
    start += repeats * ROW;
  }
  return rows;
}

function picture({ kind, members, size }: AggregateType): string {
  const spans = members.map(({ type, offset }, i) => {
    return { start: offset, end: offset + type.size, mark: markOf(i) };
  });
  // A union's members lie over one another, so each has rows of its own.
  const layers = kind === "union" ? spans.map((span) => [span]) : [spans];
  return columns(layers.flatMap((layer) => rowsOf(layer, size)), "  ");
}
