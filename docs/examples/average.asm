* An OS-9 module that should print the average of eight scores, which is 50. It has a bug, which
* tutorial.md tracks down.

Scores          equ     8

                mod     module_size,name,Prgrm+Objct,ReEnt,start,data_size

copy            rmb     Scores
total           rmb     2
text            rmb     4
                rmb     200             ; the stack
data_size       equ     .

name            fcs     /Average/
table           fcb     10,90,35,65,50,50,20,80
label           fcc     /Average: /
label_size      equ     *-label

start           ldd     #0
                std     total,u
                bsr     copy_table
                bsr     add_up
                bsr     divide
                bsr     print
                clrb
                os9     F$Exit

copy_table      leax    table,pcr
                leay    copy,u
                ldb     #Scores
copy_next       lda     ,x+
                sta     ,y+
                decb
                bpl     copy_next
                rts

add_up          leax    copy,u
                ldy     #Scores
add_next        clra
                ldb     ,x+
                addd    total,u
                std     total,u
                leay    -1,y
                bne     add_next
                rts

* Returns the total divided by 8 in D.
divide          ldd     total,u
                bsr     halve
                bsr     halve
halve           lsra
                rorb
                rts

* Prints the label, and then B as three digits.
print           leax    text,u
                lda     #100
                bsr     digit
                lda     #10
                bsr     digit
                addb    #'0
                lda     #C$CR
                stb     ,x+
                sta     ,x
                leax    label,pcr
                ldy     #label_size
                lda     #1
                os9     I$Write
                leax    text,u
                ldy     #4
                os9     I$WritLn
                rts

* Puts at X the digit for how many times A goes into B, and leaves the rest in B.
digit           pshs    a
                lda     #'0-1
digit_next      inca
                subb    ,s
                bcc     digit_next
                addb    ,s+
                sta     ,x+
                rts

                emod
module_size     equ     *
                end
