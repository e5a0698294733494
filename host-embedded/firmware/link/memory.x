/* All the RAM that the firmware uses, on either board. The stack comes first and grows down, so an
   overflow leaves RAM and faults before it can touch the statics or the heap, which has the rest. */
ram_size = DEFINED(ram_size) ? ram_size : 64K;
stack_size = DEFINED(stack_size) ? stack_size : 8K;

MEMORY
{
  STACK : ORIGIN = 0x20000000, LENGTH = stack_size
  RAM : ORIGIN = 0x20000000 + stack_size, LENGTH = ram_size - stack_size
}

_stack_end = ORIGIN(STACK);
_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_heap_end = ORIGIN(RAM) + LENGTH(RAM);
