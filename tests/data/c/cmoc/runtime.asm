* The few routines that the samples need from a run-time library, so that they can be linked
* without CMOC's own. printf() prints nothing, and exit() on a CoCo waits for ever.

        section code

INITGL                  import
INILIB                  export
_exit                   export
_printf                 export
_qsort                  export
MUL16                   export
MUL168                  export
addDWordDWord           export
copyDWordFromXToD       export
initDWordFromSignedWord export
mulDWordInt             export
unsignedJumpTableSwitch export

INILIB  lbra    INITGL

        ifdef   OS9
OS9PREP     export
_stkcheck   export
program_end import
s_rwdata    import
l_rwdata    import

* Points Y at the data area, clears it, and copies the initial values from the module.
OS9PREP leay    ,u
        ldx     #stack
clear@  clr     ,u+
        leax    -1,x
        bne     clear@
        leau    s_rwdata,y
        leax    program_end,pcr
        ldb     #l_rwdata
copy@   lda     ,x+
        sta     ,u+
        decb
        bne     copy@
        rts

* The word after the call is the room that the function needs.
_stkcheck
        pshs    x
        ldx     2,s
        leax    2,x
        stx     2,s
        puls    x,pc

_exit   ldb     3,s
        swi2
        fcb     6               F$Exit
        else
_exit   bra     _exit
        endc

_printf rts

* Sorts an array of two or more words by exchanging neighbours.
_qsort  pshs    u
again@  ldu     4,s
        ldd     6,s
        pshs    b
next@   leax    2,u
        pshs    x
        pshs    u
        jsr     [15,s]
        leas    4,s
        cmpd    #0
        ble     kept@
        ldd     ,u
        ldx     2,u
        stx     ,u
        std     2,u
        leas    1,s
        bra     again@
kept@   leau    2,u
        dec     ,s
        ldb     ,s
        cmpb    #1
        bhi     next@
        puls    b,u,pc

* D = X * B
MUL168  clra
* D = X * D
MUL16   pshs    a,b,x
        lda     3,s
        mul
        pshs    a,b
        lda     2,s
        ldb     5,s
        mul
        addb    ,s
        stb     ,s
        ldd     3,s
        mul
        addb    ,s
        tfr     b,a
        ldb     1,s
        leas    6,s
        rts

* The long at X becomes the sum of those whose addresses are on the stack.
addDWordDWord
        pshs    y,u
        ldy     6,s
        ldu     8,s
        ldd     2,y
        addd    2,u
        std     2,x
        ldd     ,y
        adcb    1,u
        adca    ,u
        std     ,x
        puls    y,u,pc

* The long at X becomes a long, whose address is on the stack, times a positive word above that.
mulDWordInt
        pshs    y,u
        ldu     6,s
        ldy     8,s
        clra
        clrb
        std     ,x
        std     2,x
add@    pshs    u
        pshs    x
        bsr     addDWordDWord
        leas    4,s
        leay    -1,y
        bne     add@
        puls    y,u,pc

copyDWordFromXToD
        pshs    u
        tfr     d,u
        ldd     ,x
        std     ,u
        ldd     2,x
        std     2,u
        puls    u,pc

initDWordFromSignedWord
        std     2,x
        tfr     a,b
        sex
        sta     ,x
        sta     1,x
        rts

* D is the value. The table of offsets at X follows the lowest case, the highest and the default.
unsignedJumpTableSwitch
        cmpd    -4,x
        bhi     other@
        subd    -6,x
        blo     other@
        lslb
        rola
        ldd     d,x
        jmp     d,x
other@  ldd     -2,x
        jmp     d,x

        endsection

        ifdef   OS9
        section bss
stack   rmb     512
        endsection
        endc
