/** Writes an image's linker script. There is no heap: malloc does not link. */
import type { Layout } from "./layout.js";

/** The layout has checked the sizes, and says more plainly than the linker what does not fit. */
const ANY_LENGTH = "64M";

export function linkerScript(layout: Layout, stack_bytes: number): string {
  const pages = layout.blocks.filter(({ section }) => section);
  const regions = pages.map(
    ({ origin, bytes }, index) => `PAGE${index} : ORIGIN = ${origin}, LENGTH = ${bytes}`,
  );
  const sections = pages.map(
    ({ section }, index) => `${section} (NOLOAD) : { KEEP(*(${section})) } > PAGE${index}`,
  );
  const pools = layout.blocks
    .filter(({ section }) => !section)
    .map(({ origin, bytes }) => `LONG(${origin}) LONG(${bytes})`);
  return `MEMORY {
  FLASH (rx) : ORIGIN = ${layout.flash_origin}, LENGTH = ${ANY_LENGTH}
  RAM (rw) : ORIGIN = ${layout.variables_origin}, LENGTH = ${ANY_LENGTH}
  ${regions.join("\n  ")}
}

ENTRY(reset)

SECTIONS {
  /* First, or .bss would claim them. */
  ${sections.join("\n  ")}

  .text : {
    KEEP(*(.vectors))
    *(.text .text.* .rodata .rodata.*)
    . = ALIGN(4);
    arena_pools = .;
    ${pools.join(" ")} LONG(0) LONG(0)
  } > FLASH
  .ARM.exidx : { *(.ARM.exidx*) } > FLASH

  /* Lowest, so that an overflow leaves RAM and overwrites no variable. */
  .stack (NOLOAD) : ALIGN(8) {
    stack_limit = .;
    . += ${stack_bytes};
    stack_top = .;
  } > RAM
  .data : ALIGN(8) {
    data_start = .;
    *(.data .data.*)
    data_end = .;
  } > RAM AT > FLASH
  data_image = LOADADDR(.data);
  .bss (NOLOAD) : ALIGN(8) {
    bss_start = .;
    *(.bss .bss.* COMMON)
    . = ALIGN(8);
    bss_end = .;
  } > RAM
}
`;
}
