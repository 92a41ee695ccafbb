* The Dragon 128's keyboard, which is two shift registers. Zeros in the first select rows: as CB2
* rises, it shifts in PB4. While CB2 is low the second loads from those rows, and then each rise of
* PB4 puts one of its 7 bits on PB5. Keys are numbered 7 * row + bit.

AnyKey          equ     %00000100
KeyOut          equ     %00010000
KeyIn           equ     %00100000
LoadLow         equ     $34             ; for the PIA's control register
LoadHigh        equ     $3C
KeyRows         equ     10
KeyBits         equ     7
ShiftKey        equ     0
ControlKey      equ     4

start_keyboard  ldu     #Keyboard
                lda     #LoadHigh-4     ; the direction register
                sta     1,u
                lda     #KeyOut
                sta     ,u
                lda     #LoadHigh
                sta     1,u

* At rest every row is selected, so that AnyKey shows any key at all.
select_all_rows clra

* Fills the row register with the bit in A.
fill_rows       ldb     #KeyRows
loop@           bsr     shift_rows
                decb
                bne     loop@
                rts

* Loads the selected rows' keys, then shifts the bit in A into the row register. U is the port.
shift_rows      pshs    a
                sta     ,u
                lda     #LoadLow
                sta     1,u
                lda     #LoadHigh
                sta     1,u
                puls    a,pc

* Returns a key that is down as a character in A, and as 1 + its number in B; or 0 in both.
scan_keyboard   ldu     #Keyboard
                clrb
                lda     ,u
                anda    #AnyKey
                beq     done@
                lda     #KeyOut
                bsr     fill_rows
                clra
                bsr     shift_rows      ; row 0 alone
                leay    plain_keys,pcr
                ldx     #0              ; 1 + the number of the key
row@            lda     #KeyOut
                bsr     shift_rows
                pshs    b
                addb    #KeyBits
bit@            decb
                clra
                sta     ,u
                lda     #KeyOut
                sta     ,u
                lda     ,u
                bita    #KeyIn
                beq     next@
                lbsr    note_key
next@           cmpb    ,s
                bne     bit@
                puls    b
                addb    #KeyBits
                cmpb    #KeyRows*KeyBits
                blo     row@
                bsr     select_all_rows
                lbra    key_found
done@           rts

* Row 0 is Shift, Function, Clear, 8, Control, Caps and Esc. Rows 7 to 9 start with the keypad.
plain_keys      fcb     0,0,$18,'8,0,0,$1B
                fcc     "bji9uh7nko0yg6mlp-tf5,;@^vd4.:\[rs3/",C$CR,Backspace,"]cx "
                fcc     "*741ez20852wa1#963q",$09,"."

shifted_keys    fcb     0,0,$18,'(,0,0,$05
                fcc     "BJI)UH'NKO_YG&MLP=TF%<+`~VD$>*|{RS#?",C$CR,Backspace,"}CX "
                fcc     /*741EZ"0852WA!#963Q/,$09,"."

control_keys    fcb     0,0,0,0,0,0,$03
                fcb     $02,$0A,$09,0,$15,$08,0
                fcb     $0E,$0B,$0F,0,$19,$07,0
                fcb     $0D,$0C,$10,0,$14,$06,0
                fcb     0,0,0,$1E,$16,$04,0
                fcb     0,0,$1C,$1B,$12,$13,0
                fcb     0,C$CR,Backspace,$1D,$03,$18,C$SPAC
                fcb     0,0,0,0,$05,$1A,0
                fcb     0,0,0,0,$17,$01,0
                fcb     0,0,0,0,$11,$09,0

* The character ROM is in ASCII's order.
glyph_of        anda    #$7F
                rts
