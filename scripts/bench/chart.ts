// The README's chart, as SVG.

import { ratioOf, type Results, TITLES } from "./report.ts";

const SHOWN = [
  "`ii)i`",
  "twelve ints",
  "`p)p`",
  "typed array and length",
  "string of 19",
  "string of 300",
  "string result, seen before",
  "string result, new each call",
  "variadic, an int and two doubles",
  "`{x:d,y:d}{x:d,y:d}){x:d,y:d}`",
  "`i)i` callback in a C loop",
  "async round trip",
  "SQLite: 200,000 inserts and reads",
];
const COLOURS = { deno: "#0072b2", bun: "#e69f00", node: "#009e73" };
const TICKS = [0.5, 1, 2, 5, 10, 20, 50];
const [WIDTH, LEFT, TOP, ROW, BAR] = [760, 240, 56, 38, 10];

/** The scale is logarithmic, from a third to 100. */
function xOf(ratio: number): number {
  return Math.round(LEFT + Math.log(ratio * 3) / Math.log(300) * (WIDTH - LEFT - 20));
}

function text(x: number, y: number, content: string, attributes = ""): string {
  return `<text x="${x}" y="${y}" ${attributes}>${content.replaceAll("`", "")}</text>`;
}

function box(x: number, y: number, width: number, height: number, fill: string): string {
  return `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}"/>`;
}

export function chartOf(results: Results): string {
  const bottom = TOP + SHOWN.length * ROW;
  const parts = [
    box(0, 0, WIDTH, bottom + 28, "#fff"),
    text(12, 26, "Times faster than koffi", 'font-size="16" font-weight="bold"'),
    ...TICKS.flatMap((tick) => [
      box(xOf(tick), TOP - 6, 1, bottom - TOP + 6, tick === 1 ? "#444" : "#e4e4e4"),
      text(xOf(tick), bottom + 16, tick === 1 ? "koffi" : `${tick}×`, 'text-anchor="middle"'),
    ]),
    ...SHOWN.map((name, i) => text(LEFT - 8, TOP + i * ROW + 19, name, 'text-anchor="end"')),
  ];
  for (const [k, [runtime, rows]] of [...results].entries()) {
    const legend = WIDTH - 220 + k * 70;
    parts.push(box(legend, 16, BAR, BAR, COLOURS[runtime]), text(legend + 14, 25, TITLES[runtime]));
    for (const [i, name] of SHOWN.entries()) {
      const ratio = ratioOf(rows.find((row) => row.name === name)!);
      const [start, end] = [xOf(1), xOf(ratio)].sort((a, b) => a - b);
      const y = TOP + i * ROW + k * BAR;
      parts.push(
        box(start, y, end - start, BAR - 1, COLOURS[runtime]),
        text(end + 4, y + 8, ratio.toFixed(ratio < 10 ? 1 : 0), 'font-size="10"'),
      );
    }
  }
  const size = `width="${WIDTH}" height="${bottom + 28}"`;
  const style = 'font-family="sans-serif" font-size="12" fill="#222"';
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${style}>\n${parts.join("\n")}\n</svg>\n`;
}
