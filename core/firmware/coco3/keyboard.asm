* The Color Computer's keyboard. A zero in port B of the PIA selects a column, and each key of it
* that is down gives a zero in port A. Keys are numbered 8 * row + column.

KeyRows         equ     Keyboard
KeyColumns      equ     Keyboard+2
ControlKey      equ     52
ShiftKey        equ     55

start_keyboard  ldx     #Keyboard
                clr     1,x             ; the direction registers
                clr     3,x
                ldd     #$00FF
                sta     ,x
                stb     2,x
                lda     #$34            ; the ports, with no interrupts
                sta     1,x
                sta     3,x
                rts

* Returns in A the rows that have a key down in the columns that A selects.
read_rows       sta     KeyColumns
                lda     KeyRows
                coma
                anda    #$7F
                rts

* Returns a key that is down as a character in A, and as 1 + its number in B; or 0 in both.
scan_keyboard   clra
                clrb
                bsr     read_rows
                beq     done@
                lda     #$FF
                bsr     read_rows
                bne     none@           ; a joystick's button, which grounds a whole row
                leay    plain_keys,pcr
                ldx     #0              ; 1 + the number of the key
                lda     #^1
column@         pshs    d               ; the selection, and the column's number
                bsr     read_rows
row@            lsra
                bcc     next@
                lbsr    note_key
next@           addb    #8
                tsta
                bne     row@
                puls    d
                incb
                orcc    #Carry
                rola
                bcs     column@
                lbra    key_found
done@           rts
none@           clra
                rts

* The symbols that have no key of their own are where OS-9 puts them.
plain_keys      fcc     "@abcdefghijklmnopqrstuvwxyz"
                fcb     $0C,C$LF,Backspace,$09          ; up, down, left, right
                fcc     " 0123456789:;,-./"
                fcb     C$CR,0,$05,0,0,0,0              ; Enter, Clear, Break, Alt, Ctrl, F1, F2

shifted_keys    fcc     "`ABCDEFGHIJKLMNOPQRSTUVWXYZ"
                fcb     $1C,$1A,$18,$19
                fcc     / 0!"#$%&'()*+<=>?/
                fcb     C$CR,0,$03,0,0,0,0

control_keys    fcb     0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26
                fcb     $13,$12,$10,$11
                fcb     C$SPAC,0,'|,0,'~,0,0,0,'^,'[,'],0,0,'{,'_,'},'\
                fcb     C$CR,0,$1B,0,0,0,0

* Turns character A into the GIME's code for it. Its font has arrows in the places of ^ and _.
glyph_of        anda    #$7F
                cmpa    #'^
                beq     caret@
                cmpa    #'_
                beq     underline@
                cmpa    #'`
                bne     done@
                lda     #$27            ; it has no such accent, so this is an apostrophe
done@           rts
caret@          lda     #$60
                rts
underline@      lda     #$7F
                rts
