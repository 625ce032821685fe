import type { Global } from "../../module/module.js";
import type { Image } from "./image.js";

/** As include/linux-arch/asm/percpu.h lays them out. */
const SECTION = "snarl_percpu";
const AREA = "__snarl_per_cpu_area";
const BYTES_PER_CPU = 32768;

/** Describes each CPU's copy of a per-CPU variable as that variable, and not as bytes of the area that holds it. */
export function withPerCpuCopies(globals: Global[], image: Image): Global[] {
  const section = image.section(SECTION);
  const area = globals.find(({ name }) => name === AREA);
  if (!section || !area) return globals;
  const variables = globals.filter(
    ({ address }) => address >= section.address && address < section.address + section.size,
  );
  const copies = Array.from({ length: area.size / BYTES_PER_CPU }, (_, cpu) =>
    variables.map((each) => ({
      ...each,
      address: area.address + cpu * BYTES_PER_CPU + each.address - section.address,
    })),
  );
  return [...globals.filter((each) => each !== area), ...copies.flat()];
}
