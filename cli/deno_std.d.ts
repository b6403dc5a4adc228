// npm's copy of Deno's standard library has no typings: this declares the little that is used.

declare module "deno-std/cli/parse_args.js" {
  export function parseArgs<
    Text extends string = never,
    Flag extends string = never,
    List extends Text = never,
  >(
    args: readonly string[],
    options: {
      string?: readonly Text[];
      boolean?: readonly Flag[];
      collect?: readonly List[];
      alias?: Readonly<Record<string, string>>;
      /** Called for each undeclared argument; `key` is given if it is a flag. */
      unknown?: (argument: string, key?: string) => unknown;
    },
  ):
    & { _: (string | number)[] }
    & Record<Flag, boolean>
    & Record<List, string[]>
    & Partial<Record<Exclude<Text, List>, string>>;
}

declare module "deno-std/fmt/colors.js" {
  export function setColorEnabled(enabled: boolean): void;
  export function bold(text: string): string;
  export function dim(text: string): string;
  export function green(text: string): string;
  export function red(text: string): string;
  export function yellow(text: string): string;
}
