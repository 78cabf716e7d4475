/* Preprocessed with the board's macros and STACK_BYTES. There is no heap: malloc does not link. */
MEMORY {
  FLASH (rx) : ORIGIN = BOARD_FLASH_ORIGIN, LENGTH = BOARD_FLASH_BYTES
  RAM (rw) : ORIGIN = BOARD_RAM_ORIGIN, LENGTH = BOARD_RAM_BYTES
}

ENTRY(reset)

SECTIONS {
  .text : {
    KEEP(*(.vectors))
    *(.text .text.* .rodata .rodata.*)
  } > FLASH
  .ARM.exidx : { *(.ARM.exidx*) } > FLASH

  /* Lowest, so that an overflow leaves RAM and overwrites no variable. */
  .stack (NOLOAD) : ALIGN(8) {
    stack_limit = .;
    . += STACK_BYTES;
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
    bss_end = .;
  } > RAM
}
