* Adds up a table, for the adapter's tests.
        org     $4000
start   ldx     #table
        ldb     #4
loop    lda     ,x+
        bsr     add
        decb
        bne     loop

idle    bra     idle

add     pshs    b
        adda    total
        sta     total
        inc     calls+1
        puls    b,pc

total   fcb     0
calls   fdb     0
table   fcb     1,2,3,4
title   fcc     /Sum/
