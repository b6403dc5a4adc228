import type { Machine } from "./machine.ts";
import { musl } from "./musl.ts";
import { qemu } from "./qemu.ts";
import { wine } from "./wine.ts";

export const MACHINES: readonly Machine[] = [wine, qemu, musl];
