* An OS-9 module that draws the dragon curve, for the built-in system on a CoCo 3.
*
*     draig run --web dragon.asm
*
* It points the GIME at its own data area, and relies on the blocks of that
* area being adjacent, as they are after a start. `reset` brings the text back.

                mod     module_size,name,Prgrm+Objct,ReEnt,start,data_size

VideoMode       equ     $FF98           ; and the resolution after it
Border          equ     $FF9A
VideoOffset     equ     $FF9D           ; in units of 8 bytes
FirstBlock      equ     $FFA8           ; of a process's map
Palette         equ     $FFB0
RowBytes        equ     160             ; 320 pixels of 16 colours
Rows            equ     225
Segments        equ     8192

column          rmb     2
row             rmb     2
heading         rmb     1
segment         rmb     2
ink             rmb     1               ; a colour in both halves
                rmb     248             ; the stack
picture         rmb     RowBytes*Rows
data_size       equ     .

name            fcs     /Dragon/
colours         fcb     0,32,36,38,52,54,55,62,63,31,27,25,11,9,41,45
moves           fdb     0,1,-1,0,0,-1,1,0

start           leas    picture,u
                bsr     show_picture
                ldd     #117
                std     column
                ldd     #176
                std     row
                clr     heading
                ldd     #1
curve           std     segment
                bsr     draw_segment
                bsr     turn
                ldd     segment
                bitb    #$1F
                bne     next@
                ldx     #2              ; let others run
                os9     F$Sleep
next@           ldd     segment
                addd    #1
                cmpd    #Segments
                blo     curve
                clrb
                os9     F$Exit

* Clears the picture, and has the GIME show it.
show_picture    leax    picture,u
                ldy     #RowBytes*Rows
clear@          clr     ,x+
                leay    -1,y
                bne     clear@
                leax    colours,pcr
                ldb     #15
colour@         lda     b,x
                ldy     #Palette
                sta     b,y
                decb
                bpl     colour@
                ldd     #$807E
                std     VideoMode
                clr     Border
                lda     FirstBlock
                lsla
                lsla
                ldb     #picture/8
                std     VideoOffset
                rts

* Turns by the bit above the lowest one that is set in the segment's number.
turn            ldd     segment
shift@          lsra
                rorb
                bcc     shift@
                lda     #4
                bitb    #1
                beq     right@
                nega
right@          adda    heading
                anda    #12
                sta     heading
                rts

* Draws two pixels in the direction of the heading.
draw_segment    ldd     segment
                lslb
                rola
                lslb
                rola
                ldb     #30             ; 15 colours in all
                mul
                adda    #1
                ldb     #$11
                mul
                stb     ink
                bsr     advance
advance         leax    moves,pcr
                ldb     heading
                abx
                ldd     column
                addd    ,x
                std     column
                ldd     row
                addd    2,x
                std     row

* Sets the pixel at the column and the row.
plot            lda     #RowBytes
                mul
                addd    #picture        ; the data area starts at 0
                tfr     d,x
                ldd     column
                lsra
                rorb
                abx
                lda     #$F0            ; the left pixel
                bcc     mask@
                lda     #$0F
mask@           tfr     a,b
                anda    ink
                pshs    a
                comb
                andb    ,x
                orb     ,s+
                stb     ,x
                rts

                emod
module_size     equ     *
                end
