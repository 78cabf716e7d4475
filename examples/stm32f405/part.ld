/* The STM32F405's memory. The two pages would fill its SRAM, so one takes the core-coupled RAM. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x08000000, LENGTH = 1024K
  SRAM (rw) : ORIGIN = 0x20000000, LENGTH = 128K
  CCM (rw) : ORIGIN = ccm_origin, LENGTH = 64K
}

ENTRY(reset)

SECTIONS {
  /* Before .bss, which would claim it. The library clears it at power-on. */
  .ccm (NOLOAD) : { *(.bss.ads_receiver_page) } > CCM

  .text : { KEEP(*(.vectors)) *(.text .text.* .rodata .rodata.*) } > FLASH
  .ARM.exidx : { *(.ARM.exidx*) } > FLASH

  /* Lowest, so that an overflow is a fault and overwrites no variable. */
  .stack (NOLOAD) : { . += 8K; stack_top = .; } > SRAM
  .data : ALIGN(8) { data_start = .; *(.data .data.*) data_end = .; } > SRAM AT > FLASH
  data_image = LOADADDR(.data);
  .bss (NOLOAD) : ALIGN(8) { bss_start = .; *(.bss .bss.* COMMON) bss_end = .; } > SRAM
}
