// Results go to stdout and everything else to stderr, in colour only on a terminal.

import process from "node:process";
import * as colors from "deno-std/fmt/colors.js";

type Style = "bold" | "dim" | "green" | "red" | "yellow";

function painted(stream: NodeJS.WriteStream, style: Style, text: string): string {
  if (!stream.isTTY || process.env.NO_COLOR || process.env.TERM === "dumb") return text;
  colors.setColorEnabled(true);
  return colors[style](text);
}

/** Text for stdout. */
export function paint(style: Style, text: string): string {
  return painted(process.stdout, style, text);
}

function onWriteError(error: NodeJS.ErrnoException): never {
  // A reader such as `head` has had all that it wants.
  if (error.code === "EPIPE") process.exit(0);
  printError(`Cannot write the output: ${error.message}`);
  process.exit(1);
}

export function print(text: string): void {
  process.stdout.off("error", onWriteError).on("error", onWriteError).write(`${text}\n`);
}

export function printNote(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function printWarning(text: string): void {
  printNote(`${painted(process.stderr, "yellow", "warning:")} ${text}`);
}

export function printError(text: string): void {
  printNote(`${painted(process.stderr, "red", "error:")} ${text}`);
}

/** Such as "1 function" and "2 functions". */
export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** Lines whose cells line up, two spaces apart. */
export function columns(rows: readonly (readonly string[])[], indent = ""): string {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, i) => widths[i] = Math.max(widths[i] ?? 0, cell.length));
  }
  const line = (row: readonly string[]): string =>
    indent + row.map((cell, i) => cell.padEnd(widths[i])).join("  ").trimEnd();
  return rows.map(line).join("\n");
}
