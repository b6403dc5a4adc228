import { load } from "../../api/library.ts";
import { parseFlags } from "../flags.ts";
import { print } from "../output.ts";

export function run(args: string[]): void {
  const [name] = parseFlags("symbols", args, { operands: ["LIB"] }).operands;
  const symbols = load(name || undefined).symbols();
  if (symbols.length > 0) print(symbols.join("\n"));
}
