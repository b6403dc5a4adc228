// One case written out by hand, for showing that the generated checks can fail.

import { scalar } from "./types.ts";

export function sampleCase() {
  const inner = { kind: "union", members: [scalar("f"), scalar("s")], names: null, pack: null };
  const members = [scalar("c"), { kind: "array", element: scalar("d"), length: 2 }, inner];
  const type = { kind: "struct", members, names: null, pack: null };
  const known = () => ({ type, value: [-1n, [0, 2.5], { index: 1, value: 7n }] });
  return {
    signature: "iZ{cd[2]<fs>}){cd[2]<fs>}",
    parameters: [{ type: scalar("i"), value: 5n }, { type: scalar("Z"), value: "né" }, known()],
    result: known(),
    fixed: null,
  };
}
