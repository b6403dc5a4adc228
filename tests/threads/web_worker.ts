// A standard Worker's script: it leaves an async call using one of its buffers.

import { open } from "./functions.ts";

self.onmessage = ({ data: { path, backend } }) => {
  open(path, backend).c.scribble.async(new Uint8Array(40 << 20), 40 << 20);
};
