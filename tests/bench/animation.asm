* A CoCo 3 picture of 320 by 192 in 16 colours, of which every line changes in every field.
* The border changes while a key is down.
        org     $2000
start   orcc    #$50
        sta     $FFD9           double speed
        lda     #$4C            the GIME's own modes
        sta     $FF90
        ldd     #$801E
        std     $FF98
        ldd     #$E800          the picture is at $4000
        std     $FF9D
        clr     $FF02           read every column of the keyboard at once
draw    ldx     #$4000
next    std     ,x++
        addd    #$1357
        cmpx    #$4000+160*192
        blo     next1
        bra     draw
next1   tst     $FF03           at each field sync, move every colour on
        bpl     next
        tst     $FF02
        ldb     $FF00
        stb     $FF9A
        ldu     #$FFB0
colour  inc     ,u+
        cmpu    #$FFC0
        blo     colour
        bra     next
        end     start
