// The four classifiers, on any CPU. The notation is explained in support/plans.ts.

import assert from "node:assert/strict";
import { test } from "uvu";
import { abiFor, ABIS } from "../signature/abi/abis.ts";
import { parseTypeFor } from "../signature/parse.ts";
import { plansOf } from "./support/plans.ts";

const registers = (prefix, count) => Array.from({ length: count }, (_, i) => prefix + i).join(" ");

// System V x86-64 psABI, section 3.2.3.
const sysv = plansOf(ABIS["sysv-x64"]);
const FIVE = "rdi rsi rdx rcx r8";

sysv(
  "integers and floats count their registers apart, then share the stack",
  [")v", ""],
  ["iBcdZ)d", "rdi rsi rdx xmm0 rcx -> xmm0"],
  ["lllllpcs)C", `${FIVE} r9 [0] [8] -> rax`, 16],
  ["ddddddddfid)f", `${registers("xmm", 8)} [0] rdi [8] -> xmm0`, 16],
  ["Z_.dif)i", "rdi xmm0 rsi xmm1 -> rax"],
);
sysv(
  "each eightbyte has its own class, and an integer wins within one",
  ["{iid}){iid}", "rdi+xmm0 -> rax+xmm0"],
  ["{di}){di}", "xmm0+rdi -> xmm0+rax"],
  ["{fi}){if}", "rdi -> rax"],
  ["{fff}){f[2][2]}", "xmm0+xmm1:4 -> xmm0+xmm1"],
  ["{ffi}){ll}", "xmm0+rdi:4 -> rax+rdx"],
  ["{f{fi}})v", "xmm0+rdi:4"],
  ["{fz[5]})v", "rdi+rsi:4"],
);
sysv(
  "a union merges the classes of its members",
  ["<fd>)<f[3]d>", "xmm0 -> xmm0+xmm1"],
  ["<{fd}d>)v", "xmm0+xmm1"],
  ["<fi>)<d[2]c>", "rdi:4 -> rax+xmm0"],
);
sysv(
  "odd sizes move only their own bytes",
  ["{C[3]}{C[7]}{z[9]}){C[5]}", "rdi:3 rsi:7 rdx+rcx:1 -> rax:5"],
);
sysv(
  "over 16 bytes, or a misaligned member, is class MEMORY",
  ["{C[17]}i{ddd})v", "[0]:17 rdi [24]:24", 48],
  ["#1{ci}#2{sd}i)v", "[0]:5 [8]:10 rdi", 24],
  ["#1{ic}#4{df})v", "rdi:5 xmm0+xmm1:4"],
  ["{c#1{i}})v", "[0]:5", 8],
  // As clang does. gcc uses registers, since it looks at an array's first element alone.
  ["{#1{ic}[2]})v", "[0]:10", 16],
);
sysv(
  "a result in memory takes the first integer register",
  ["id){lll}", "rsi xmm0 -> &rdi"],
  ["llllll)#1{cs}", "rsi rdx rcx r8 r9 [0] -> &rdi", 8],
);
sysv(
  "an aggregate that does not fit goes whole to the stack, and leaves its registers free",
  ["lllll{ll}i)v", `${FIVE} [0]:16 r9`, 16],
  ["ddddddd{dd}f)v", `${registers("xmm", 7)} [0]:16 xmm7`, 16],
  ["llllll{dl}d)v", `${FIVE} r9 [0]:16 xmm0`, 16],
  ["lllll{dl}d)v", `${FIVE} xmm0+r9 xmm1`],
);

// Microsoft's "x64 calling convention".
const windows = plansOf(ABIS["win-x64"]);

windows(
  "the position chooses the register",
  ["iiiiii)v", "rcx rdx r8 r9 [0] [8]", 16],
  ["fdfdff)v", "xmm0 xmm1 xmm2 xmm3 [0] [8]", 16],
  ["idifif)l", "rcx xmm1 r8 xmm3 [0] [8] -> rax", 16],
  [")f", "-> xmm0"],
);
windows(
  "aggregates of 1, 2, 4 or 8 bytes go as integers, whatever they hold",
  ["{c}{cc}{f}{d}{ff}){d}", "rcx:1 rdx:2 r8:4 r9 [0] -> rax", 8],
  ["#1{cic[3]}{jj}){f}", "rcx rdx -> rax:4"],
);
windows(
  "any other size goes by a pointer to a copy",
  ["{C[3]}{dd}{iii}{s[3]}{lll})v", "&rcx &rdx &r8 &r9 &[0]", 8],
);
windows(
  "a hidden result pointer shifts every argument",
  ["idif){iii}", "rdx xmm2 r9 [0] -> &rcx", 8],
  ["){C[3]}", "-> &rcx"],
);
windows(
  "a variadic call puts floats in both banks",
  ["d_.dfid)v", "xmm0=rcx rdx=xmm1 r8=xmm2 r9 [0]", 8],
  ["_ed)v", "xmm0=rcx"],
  ["Z_.{d}{dd})v", "rcx rdx &r8"],
);

// AAPCS64, "Parameter passing rules" and "Result return". Apple's differs only on the stack.
const X8 = registers("x", 8);
const V8 = registers("v", 8);

for (const arm of [plansOf(ABIS["aapcs64"]), plansOf(ABIS["apple-arm64"])]) {
  arm(
    "integers and floats count their registers apart",
    ["iBcdZ)d", "x0 x1 x2 v0 x3 -> v0"],
    ["llllllllldddddddd)c", `${X8} [0] ${V8} -> x0`, 8],
  );
  arm(
    "up to four floats of one type take a register each",
    ["{fff}{d}){d[4]}", "v0:4+v1:4+v2:4 v3 -> v0+v1+v2+v3"],
    ["{f{f[2]}f}){f}", "v0:4+v1:4+v2:4+v3:4 -> v0:4"],
    ["<f[2]{fff}f>#1{dd})<dd>", "v0:4+v1:4+v2:4 v3+v4 -> v0"],
  );
  arm(
    "other aggregates of up to 16 bytes take integer registers",
    ["{fd}<fd>{fi}){di}", "x0+x1 x2 x3 -> x0+x1"],
    ["{C[3]}{z[9]}#1{ci}){iii}", "x0:3 x1+x2:1 x3:5 -> x0+x1:4"],
  );
  arm(
    "larger ones go by a pointer to a copy, and come back through x8",
    ["{f[5]}{d[5]}{C[17]}i){lll}", "&x0 &x1 &x2 x3 -> &x8"],
    ["llllllll{lll}){f[5]}", `${X8} &[0] -> &x8`, 8],
  );
  arm(
    "an aggregate that does not fit closes its bank",
    ["lllllll{ll}ld)v", `${registers("x", 7)} [0]:16 [16] v0`, 24],
    ["dddddd{ddd}dl)v", `${registers("v", 6)} [0]:24 [24] x0`, 32],
    ["llllll{ll})v", `${registers("x", 6)} x6+x7`],
  );
}

const standard = plansOf(ABIS["aapcs64"]);

standard(
  "stack arguments take whole 8-byte slots",
  ["llllllllcsil)v", `${X8} [0] [8] [16] [24]`, 32],
  ["dddddddd{fff}f)v", `${V8} [0]:12 [16]`, 24],
);
standard(
  "variadic arguments go like any other",
  ["Z_.if{fff}{lll})i", "x0 x1 v0 v1:4+v2:4+v3:4 &x2 -> x0"],
);

// Apple's "Writing ARM64 code for Apple platforms", checked with clang -target arm64-apple-macos11.
const apple = plansOf(ABIS["apple-arm64"]);

apple(
  "stack arguments are packed to their own alignment",
  ["llllllllcsciBl)v", `${X8} [0]:1 [2]:2 [4]:1 [8]:4 [12]:1 [16]`, 24],
  [
    "llllllllddddddddc{fff}c{c[3]}cf)v",
    `${X8} ${V8} [0]:1 [4]:12 [16]:1 [24]:3 [32]:1 [36]:4`,
    40,
  ],
  ["llllllllddddddddc#1{dd}c)v", `${X8} ${V8} [0]:1 [8]:16 [24]:1`, 32],
);
apple(
  "variadic arguments go to 8-byte stack slots, whatever registers are free",
  ["i_.{fff}i{d[4]}{lll}d)v", "x0 [0]:12 [16] [24]:32 &[56] [64]", 72],
  ["d_.cf)i", "v0 [0] [8] -> x0", 16],
  ["llllllllccs_.i)v", `${X8} [0]:1 [1]:1 [2]:2 [8]`, 16],
);

test("each platform gets its own convention", () => {
  const platforms = ["linux x64", "darwin x64", "win32 x64", "linux arm64", "darwin arm64"];
  assert.deepEqual(
    platforms.map((platform) => abiFor(...platform.split(" ")).name),
    ["sysv-x64", "sysv-x64", "win-x64", "aapcs64", "apple-arm64"],
  );
});

test("only Windows has a 32-bit long, a 16-bit wchar_t and home space", () => {
  for (const [name, { model, homeSpace }] of Object.entries(ABIS)) {
    assert.deepEqual(
      [parseTypeFor("{cjJ}", model).size, parseTypeFor("W", model).unit, homeSpace],
      name === "win-x64" ? [12, 2, 32] : [24, 4, 0],
    );
  }
});

test.run();
