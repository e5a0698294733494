#include "board.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define UART_DATA REGISTER(0x40004000)
#define UART_STATE REGISTER(0x40004004)
#define UART_CONTROL REGISTER(0x40004008)
#define UART_DIVISOR REGISTER(0x40004010)
#define SYSTICK_CONTROL REGISTER(0xE000E010)
#define SYSTICK_RELOAD REGISTER(0xE000E014)
#define SYSTICK_VALUE REGISTER(0xE000E018)
#define COPROCESSOR_ACCESS REGISTER(0xE000ED88)

extern char data_start[], data_end[], data_image[], bss_start[], bss_end[];
int main(void);

static void (*volatile alarm_handler)(void);

void board_write(const char *bytes, size_t length) {
    for (size_t i = 0; i < length; i++) {
        while (UART_STATE & 1) {}
        UART_DATA = (unsigned char)bytes[i];
    }
}

void board_set_alarm(void (*handler)(void)) {
    alarm_handler = handler;
    SYSTICK_RELOAD = 250000;
    SYSTICK_VALUE = 0;
    SYSTICK_CONTROL = 7;
}

static void tick(void) {
    SYSTICK_CONTROL = 0;
    alarm_handler();
}

/* Ends QEMU with an exit status, through semihosting. */
__attribute__((noreturn)) static void leave(int status) {
    const uint32_t reason[2] = {0x20026, (uint32_t)status};
    __asm__ volatile("movs r0, #0x20\n mov r1, %0\n bkpt 0xAB" : : "r"(reason) : "r0", "r1", "memory");
    for (;;) {}
}

/* The one function that the library needs from a firmware. */
void abort(void) {
    leave(134);
}

void reset(void) {
    /* The library is built for the hard-float ABI. */
    COPROCESSOR_ACCESS |= 0xFu << 20;
    __asm__ volatile("dsb\n isb");
    memcpy(data_start, data_image, (uintptr_t)data_end - (uintptr_t)data_start);
    memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
    UART_DIVISOR = 217;
    UART_CONTROL = 1;
    leave(main());
}

/* After the stack pointer, which the linker script writes. */
__attribute__((section(".vectors"), used)) static void (*const vectors[15])(void) = {
    reset, abort, abort, abort, abort, abort, [14] = tick};
