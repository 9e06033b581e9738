/* The memory of a small part, inside that of QEMU's mps2-an386 or microbit. */
MEMORY {
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 256K
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = DEFINED(board_ram_bytes) ? board_ram_bytes : 32K
}

ENTRY(board_reset)

SECTIONS {
    .text : {
        LONG(board_stack_top)
        KEEP(*(.vectors))
        *(.text .text.* .rodata .rodata.*)
        . = ALIGN(4);
    } > FLASH

    .data : ALIGN(4) {
        board_data_start = .;
        *(.data .data.*)
        . = ALIGN(4);
        board_data_end = .;
    } > RAM AT > FLASH
    board_data_image = LOADADDR(.data);

    .bss (NOLOAD) : ALIGN(4) {
        board_bss_start = .;
        *(.bss .bss.*)
        . = ALIGN(4);
        board_bss_end = .;
    } > RAM
    board_stack_top = ORIGIN(RAM) + LENGTH(RAM);

    /* Nothing unwinds. */
    /DISCARD/ : { *(.ARM.exidx .ARM.exidx.* .ARM.extab .ARM.extab.*) }
}
