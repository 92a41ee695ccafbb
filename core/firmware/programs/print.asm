* Writing to standard output, for the programs here. These keep every register.

* Writes the text at X, which ends with a zero.
print_text      pshs    d,x,y
line@           ldy     #-1
count@          leay    1,y
                tfr     y,d
                tst     d,x
                bne     count@
                leay    ,y
                beq     done@
                lda     #1
                os9     I$WritLn        ; this stops at the end of a line
                bcs     done@
                tfr     y,d
                leax    d,x
                bra     line@
done@           puls    d,x,y,pc

* Writes character A.
print_character pshs    d,x,y
                leax    ,s
                ldy     #1
                lda     #1
                os9     I$WritLn
                puls    d,x,y,pc

print_line_end  pshs    a
                lda     #C$CR
                bsr     print_character
                puls    a,pc

* Writes D in decimal.
print_number    pshs    d,x,y
                leas    -6,s
                leax    5,s             ; the digits are made from the last to the first
                clr     ,x
digit@          ldy     #-1
divide@         leay    1,y
                subd    #10
                bcc     divide@
                addb    #'0+10
                stb     ,-x
                tfr     y,d
                leay    ,y
                bne     digit@
                bsr     print_text
                leas    6,s
                puls    d,x,y,pc
