* A tiny interpreter that keeps its workspace as Microsoft BASIC does, and a program for it.
* A statement is one token. SUB calls line 100, UP doubles the variable A, BAD is an error.
TINPTR  equ     $2F
CURLIN  equ     $68
FETCH   equ     $9F
CHARAD  equ     $A6
SUB     equ     $80
RET     equ     $81
UP      equ     $82
BAD     equ     $83

        org     $19
        fdb     line10,vars,free,free,$7000
        org     FETCH
        fcb     $0C,$A7,$26,$02,$0C,$A6,$B6,0,0,$39
        org     $120
        fcb     4
        fdb     words
        org     $182
        rts
        org     $191
        rts

        org     $2000
        fcb     0
line10  fdb     line20,10
        fcb     SUB,0
line20  fdb     line30,20
        fcb     SUB,0
line30  fdb     line100,30
        fcb     BAD,0
line100 fdb     line110,100
        fcb     UP,0
line110 fdb     last,110
        fcb     RET,0
last    fdb     0
vars    fcb     'A,0,$81,0,0,0,0
free

        org     $8000
words   fcb     'S,'U,'B+$80,'R,'E,'T+$80,'U,'P+$80,'B,'A,'D+$80
        fcc     "NFSNRGOD"
start   lds     #$7000
        ldx     #line10-1
line    stx     <TINPTR
        ldd     3,x
        std     <CURLIN
        leax    4,x
        stx     <CHARAD
        jsr     <FETCH
        ldx     <CHARAD
        leax    1,x
        cmpa    #RET
        blo     gosub
        beq     return
        cmpa    #BAD
        beq     error
        inc     vars+2
        bra     line
gosub   tfr     x,u
        ldx     <CURLIN
        pshs    a,x,u
        ldx     #line100-1
        bra     line
return  puls    a,x,u
        stx     <CURLIN
        tfr     u,x
        bra     line
error   ldb     #2
        jsr     $191
prompt  bsr     input
        ldu     #$FFFF
        stu     <CURLIN
input   jsr     $182
wait    bra     wait
        end     start
