/* The last two sectors of the chip's 1 MiB hold the saved symbols. */
MEMORY { FLASH : ORIGIN = 0x08000000, LENGTH = 768K }
INCLUDE link.x
