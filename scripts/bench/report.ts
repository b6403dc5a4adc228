// The figures as Markdown.

import type { Runtime } from "../runtimes.ts";
import type { Figures } from "./rows.ts";

export type Results = ReadonlyMap<Runtime, readonly Figures[]>;

export const TITLES: Readonly<Record<Runtime, string>> = { deno: "Deno", bun: "Bun", node: "Node" };

export function ratioOf({ ours, koffi }: Figures): number {
  return koffi! / ours!;
}

function digits(value: number): string {
  return value >= 100 ? Math.round(value).toLocaleString("en") : value.toFixed(value < 1 ? 2 : 1);
}

function duration(nanoseconds: number | undefined): string {
  if (nanoseconds === undefined) return "";
  if (nanoseconds >= 1e6) return `${digits(nanoseconds / 1e6)} ms`;
  return nanoseconds >= 1e4 ? `${digits(nanoseconds / 1e3)} µs` : `${digits(nanoseconds)} ns`;
}

export const HEAD =
  "| case | ours | koffi | own FFI | times koffi | aim |\n|---|--:|--:|--:|--:|--:|";

/** On Node, the aim of a row that has one is to be level with koffi. */
export function lineOf(runtime: Runtime, row: Figures): string {
  const aim = runtime === "node" && row.target !== undefined ? 1 : row.target;
  const ratio = digits(ratioOf(row));
  const cells = [
    row.name,
    duration(row.ours),
    duration(row.koffi),
    duration(row.own) + (row.limit === undefined ? "" : `; \`bun:sqlite\` ${duration(row.limit)}`),
    ratioOf(row) < (aim ?? 0) ? `**${ratio}** (short)` : ratio,
    aim ?? "",
  ];
  return `| ${cells.join(" | ")} |`;
}

function geometricMean(rows: readonly Figures[]): string {
  const logs = rows.map((row) => Math.log(ratioOf(row)));
  return digits(Math.exp(logs.reduce((sum, log) => sum + log, 0) / logs.length));
}

export function summaryOf(rows: readonly Figures[]): string {
  const calls = rows.filter((row) => row.kind === "call");
  const aimed = calls.filter((row) => row.target !== undefined);
  if (aimed.length === 0) return "";
  return `Geometric mean of the ${calls.length} single-call rows: ${geometricMean(calls)} times ` +
    `koffi; of the ${aimed.length} that have an aim, ${geometricMean(aimed)}.`;
}

export function tablesOf(results: Results): string {
  return [...results].map(([runtime, rows]) => {
    const table = [HEAD, ...rows.map((row) => lineOf(runtime, row))].join("\n");
    return `### ${TITLES[runtime]}\n\n${table}\n\n${summaryOf(rows)}`;
  }).join("\n\n");
}
