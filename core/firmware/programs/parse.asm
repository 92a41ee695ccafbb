* Reading a command line, for the programs here.

* Moves X past spaces, and returns the next character in A.
skip_spaces     lda     ,x+
                cmpa    #C$SPAC
                beq     skip_spaces
                leax    -1,x
                rts

* Reads a decimal number up to 255 at X into B, and moves X past it. If there is none, sets the
* carry and keeps B.
parse_number    bsr     skip_spaces
                pshs    b
                clrb
                bsr     digit_at
                bcs     fail@
loop@           pshs    a
                lda     #10
                mul
                addb    ,s+
                adca    #0
                bne     fail@
                leax    1,x
                bsr     digit_at
                bcc     loop@
                clra
                puls    a,pc
fail@           coma
                puls    b,pc

* Returns in A the value of the digit at X, or sets the carry.
digit_at        lda     ,x
                suba    #'0
                adda    #-10
                bcs     done@
                suba    #-10
                andcc   #^1
done@           rts
