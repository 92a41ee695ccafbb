* Sort WORD: prints the word's letters in order, by a bubble sort. A watchpoint on `letters` shows
* them move.

MostLetters     equ     40

                mod     sort_size,sort_name,Prgrm+Objct,ReEnt,sort_main,sort_data

letter_count    rmb     1
swapped         rmb     1
letters         rmb     MostLetters+1
                rmb     100             ; the stack
sort_data       equ     .

sort_name       fcs     /Sort/
                fcb     1

sort_main       bsr     take_word
again@          bsr     bubble
                tst     swapped
                bne     again@
                leax    letters,u
                lbsr    print_text
                lbsr    print_line_end
                clrb
                os9     F$Exit

* Copies the word at X to `letters`, with a zero after it.
take_word       leay    letters,u
                clrb
loop@           lda     ,x+
                cmpa    #C$SPAC
                bls     done@
                sta     ,y+
                incb
                cmpb    #MostLetters
                blo     loop@
done@           clr     ,y
                stb     letter_count
                rts

* Goes along the letters once, swapping neighbours that are out of order.
bubble          clr     swapped
                leax    letters,u
                tst     letter_count
                beq     done@
loop@           ldb     1,x
                beq     done@
                cmpb    ,x
                bhs     next@
                bsr     swap_pair
next@           leax    1,x
                bra     loop@
done@           rts

swap_pair       ldd     ,x
                exg     a,b
                std     ,x
                lda     #1
                sta     swapped
                rts

                use     print.asm

                emod
sort_size       equ     *
                end
