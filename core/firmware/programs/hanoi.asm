* Hanoi [N]: moves a tower of N discs, at most 12, from peg A to peg C. It calls itself, so it makes
* deep backtraces.

MostDiscs       equ     12

                mod     hanoi_size,hanoi_name,Prgrm+Objct,ReEnt,hanoi_main,hanoi_data

discs           rmb     1
moves           rmb     2
                rmb     200             ; the stack
hanoi_data      equ     .

hanoi_name      fcs     /Hanoi/
                fcb     1

disc_text       fcn     "disc "
from_text       fcn     " from "
to_text         fcn     " to "
moves_text      fcc     " moves",C$CR,0

hanoi_main      ldb     #3
                lbsr    parse_number
                stb     discs
                cmpb    #MostDiscs
                bhi     too_many
                ldx     #0
                stx     moves
                ldx     #'A*256+'C
                lda     #'B
                bsr     move_tower
                ldd     moves
                lbsr    print_number
                leax    moves_text,pcr
                lbsr    print_text
                clrb
                os9     F$Exit

too_many        ldb     #187            ; E$IllArg
                os9     F$Exit

* What move_tower keeps on the stack.
Spare           equ     0
Height          equ     1
From            equ     2
To              equ     3

* Moves B discs from the peg in the high byte of X to the one in its low byte. A is the spare peg.
move_tower      pshs    d,x
                tstb
                beq     done@
                lda     From,s
                ldb     Spare,s
                tfr     d,x
                lda     To,s
                ldb     Height,s
                decb
                bsr     move_tower
                ldb     Height,s
                ldx     From,s
                bsr     move_disc
                lda     Spare,s
                ldb     To,s
                tfr     d,x
                lda     From,s
                ldb     Height,s
                decb
                bsr     move_tower
done@           puls    d,x,pc

* Counts and prints the move of disc B between the pegs in X.
move_disc       pshs    x
                ldx     moves
                leax    1,x
                stx     moves
                leax    disc_text,pcr
                bsr     print_text
                clra
                lbsr    print_number
                leax    from_text,pcr
                bsr     print_text
                lda     ,s
                bsr     print_character
                leax    to_text,pcr
                bsr     print_text
                lda     1,s
                bsr     print_character
                bsr     print_line_end
                puls    x,pc

                use     print.asm
                use     parse.asm

                emod
hanoi_size      equ     *
                end
