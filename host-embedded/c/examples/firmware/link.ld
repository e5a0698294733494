/* QEMU's mps2-an386, cut down to a small part. The stack comes first and grows down, so an overflow
   leaves RAM and faults. */
MEMORY
{
  FLASH (rx) : ORIGIN = 0, LENGTH = 256K
  STACK (rw) : ORIGIN = 0x20000000, LENGTH = 8K
  RAM (rw) : ORIGIN = 0x20002000, LENGTH = 56K
}

ENTRY(reset)

SECTIONS
{
  .text : { LONG(ORIGIN(STACK) + LENGTH(STACK)) KEEP(*(.vectors)) *(.text .text.* .rodata .rodata.*) } > FLASH
  .data : ALIGN(4) { data_start = .; *(.data .data.*) data_end = .; } > RAM AT > FLASH
  data_image = LOADADDR(.data);
  .bss (NOLOAD) : { bss_start = .; *(.bss .bss.* COMMON) bss_end = .; } > RAM
  /* Nothing unwinds. */
  /DISCARD/ : { *(.ARM.exidx .ARM.exidx.* .ARM.extab .ARM.extab.*) }
}
