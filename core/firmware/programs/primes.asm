* Primes [N]: prints the primes up to N, which is at most 255, by the sieve of Eratosthenes.

                mod     primes_size,primes_name,Prgrm+Objct,ReEnt,primes_main,primes_data

limit           rmb     1
candidate       rmb     1
found           rmb     1               ; how many primes so far
sieve           rmb     256             ; not 0 for each number that has a factor
                rmb     100             ; the stack
primes_data     equ     .

primes_name     fcs     /Primes/
                fcb     1

usual_limit     fcb     50
primes_text     fcc     " primes",C$CR,0

primes_main     ldb     usual_limit,pcr
                lbsr    parse_number
                stb     limit
                bsr     clear_sieve
                clr     found
                lda     #1
                sta     candidate
next_candidate  lda     candidate
                cmpa    limit
                bhs     primes_done
                inc     candidate
                bsr     try_candidate
                bra     next_candidate

primes_done     lbsr    print_line_end
                clra
                ldb     found
                lbsr    print_number
                leax    primes_text,pcr
                lbsr    print_text
                clrb
                os9     F$Exit

clear_sieve     leax    sieve,u
                clrb
loop@           clr     ,x+
                decb
                bne     loop@
                rts

try_candidate   clra
                ldb     candidate
                leax    sieve,u
                tst     d,x
                bne     done@
                inc     found
                bsr     show_prime
                bsr     strike_out
done@           rts

* Prints D and a space.
show_prime      pshs    a
                lbsr    print_number
                lda     #C$SPAC
                lbsr    print_character
                puls    a,pc

* Marks every multiple of the candidate, which is in D, in the sieve at X.
strike_out      addb    candidate
                bcs     done@
                inc     d,x
                bra     strike_out
done@           rts

                use     print.asm
                use     parse.asm

                emod
primes_size     equ     *
                end
