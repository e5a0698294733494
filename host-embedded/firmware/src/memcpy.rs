//! The routines that the compiler calls to copy and fill memory.
//!
//! Its own take 3 KB, mostly to avoid unaligned words, which a Cortex-M4 reads and writes as they
//! are. So one loop serves every alignment.

// SAFETY: these follow Arm's run-time ABI, and replace weak symbols of the same names. They change
// only r0 to r3, and touch only the bytes that they are given.
core::arch::global_asm!(
    r#"
    .section .text.memcpy, "ax"
    .macro entries names:vararg
        .irp name, \names
            .global \name
            .thumb_func
            \name:
        .endr
    .endm

    // r0: the target, r1: the source, r2: the count. Words go first, and then the last bytes.
    entries __aeabi_memmove, __aeabi_memmove4, __aeabi_memmove8
        cmp r0, r1
        bls .Lcopy_words
        add r0, r2
        add r1, r2
    .Lcopy_words_backward:
        subs r2, #4
        ittt hs
        ldrhs r3, [r1, #-4]!
        strhs r3, [r0, #-4]!
        bhs .Lcopy_words_backward
        adds r2, #4
    .Lcopy_bytes_backward:
        cbz r2, .Lcopied
        ldrb r3, [r1, #-1]!
        strb r3, [r0, #-1]!
        subs r2, #1
        b .Lcopy_bytes_backward

    entries __aeabi_memcpy, __aeabi_memcpy4, __aeabi_memcpy8
    .Lcopy_words:
        subs r2, #4
        ittt hs
        ldrhs r3, [r1], #4
        strhs r3, [r0], #4
        bhs .Lcopy_words
        adds r2, #4
    .Lcopy_bytes:
        cbz r2, .Lcopied
        ldrb r3, [r1], #1
        strb r3, [r0], #1
        subs r2, #1
        b .Lcopy_bytes
    .Lcopied:
        bx lr

    // r0: the target, r1: the count, r2: the byte.
    entries __aeabi_memclr, __aeabi_memclr4, __aeabi_memclr8
        movs r2, #0
    entries __aeabi_memset, __aeabi_memset4, __aeabi_memset8
    .Lfill:
        subs r1, #1
        itt hs
        strbhs r2, [r0, r1]
        bhs .Lfill
        bx lr
    "#
);
