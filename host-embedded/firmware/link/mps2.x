/* The code memory has 4 MiB. Saved symbols lie above the first. */
MEMORY { FLASH : ORIGIN = 0, LENGTH = 1M }
INCLUDE link.x
