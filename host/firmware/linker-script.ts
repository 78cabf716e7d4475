/** Writes an image's linker script. There is no heap: malloc does not link. */
import type { Layout } from "./layout.js";

export function linkerScript(layout: Layout, stack_bytes: number): string {
  // They come first, or .bss would claim the pages.
  const pages = layout.blocks.flatMap(({ section, origin }) =>
    section ? [`  ${section} ${origin} (NOLOAD) : { KEEP(*(${section})) }`] : [],
  );
  const pools = layout.blocks.flatMap(({ section, origin, bytes }) =>
    section ? [] : [`LONG(${origin}) LONG(${bytes})`],
  );
  return `ENTRY(reset)
SECTIONS {
${pages.join("\n")}
  .text ${layout.flash_origin} : {
    KEEP(*(.vectors))
    *(.text .text.* .rodata .rodata.*)
    . = ALIGN(4);
    arena_pools = .;
    ${pools.join(" ")} LONG(0) LONG(0)
  }
  .ARM.exidx : { *(.ARM.exidx*) }
  data_image = ALIGN(8);

  /* Lowest, so that an overflow leaves RAM and overwrites no variable. */
  .stack ${layout.variables_origin} (NOLOAD) : {
    stack_limit = .;
    . += ${stack_bytes};
    stack_top = .;
  }
  .data ALIGN(8) : AT(data_image) {
    data_start = .;
    *(.data .data.*)
    data_end = .;
  }
  .bss ALIGN(8) (NOLOAD) : AT(ADDR(.bss)) {
    bss_start = .;
    *(.bss .bss.* COMMON)
    . = ALIGN(8);
    bss_end = .;
  }
}
`;
}
