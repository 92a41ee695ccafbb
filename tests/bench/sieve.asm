* The CPU-bound load when there are no BASIC ROMs: the sieve of Eratosthenes, over and over.

size    equ     8192
flags   equ     $1000
primes  equ     $0010

        org     $4000
start   lds     #$7F00
round   bsr     clear
        ldx     #2
next    tst     flags,x
        bne     skip
        bsr     strike
        ldd     <primes
        addd    #1
        std     <primes
skip    leax    1,x
        cmpx    #size
        blo     next
        bra     round

clear   ldd     #0
        std     <primes
        ldu     #flags
wipe    std     ,u++
        cmpu    #flags+size
        blo     wipe
        rts

* Marks the multiples of X.
strike  pshs    x
        tfr     x,d
        leax    flags,x
mark    leax    d,x
        cmpx    #flags+size
        bhs     struck
        inc     ,x
        bra     mark
struck  puls    x,pc

        end     start
