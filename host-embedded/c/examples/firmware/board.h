/* The little that the example needs of QEMU's mps2-an386. */
#ifndef BOARD_H
#define BOARD_H

#include <stddef.h>

void board_write(const char *bytes, size_t length);

/* Calls `handler` once, from an interrupt, after about 10 ms. */
void board_set_alarm(void (*handler)(void));

#endif
