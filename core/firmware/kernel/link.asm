* Putting modules into a process's map, and taking them out. A module comes with the whole of its
* group, in the highest slots that are free.

* Returns in A the offset, in the image of process X, of the group of entry U. Sets the carry if it
* is not there. Keeps X and U.
find_group      pshs    u
                ldu     [MD$MPDAT,u]
                leay    P$DATImg,x
                clra
loop@           cmpu    a,y
                beq     done@
                adda    #2
                cmpa    #UserImageSize
                blo     loop@
                comb
done@           puls    u,pc

* The same, but it puts the group there.
map_group       lbsr    group_width
                pshs    a
                leay    P$DATImg+UserImageSize,x
                lda     #UserImageSize
start@          ldb     ,s              ; how much more has to be free
search@         suba    #2
                blo     full@
                pshs    d
                ldd     ,--y
                cmpd    #UnusedSlot
                puls    d
                bne     start@
                subb    #2
                bne     search@
                puls    b
                pshs    a,u
                ldu     MD$MPDAT,u
copy@           lda     ,u+
                sta     ,y+
                decb
                bne     copy@
                bsr     note_new_map
                clrb
                puls    a,u,pc
full@           ldb     #E$MemFul
                puls    a,pc

note_new_map    ldb     P$State,x
                orb     #ImgChg
                stb     P$State,x
                rts

* Links process X to the module of entry U, and returns its address there in D. Keeps X and U.
link_module     bsr     find_group
                bcc     count@
                bsr     map_group
                bcs     done@
count@          leay    P$Links,x
                leay    a,y
                ldb     #BlockPages/2
                mul
                pshs    b
                ldd     ,y
                addd    #1
                std     ,y
                ldd     MD$Link,u
                addd    #1
                std     MD$Link,u
                puls    a
                clrb
                addd    MD$MPtr,u
done@           rts

* Undoes a link of process X to the module at address D, if there is one. Keeps X.
unlink_module   pshs    d,x
                ldu     D.ModDir
loop@           cmpu    D.ModEnd
                bhs     done@
                ldd     MD$MPDAT,u
                beq     next@
                lbsr    find_group
                bcs     next@
                leay    a,y
                ldb     #BlockPages/2
                mul
                tfr     b,a
                clrb
                addd    MD$MPtr,u
                cmpd    ,s
                beq     found@
next@           leau    MD$ESize,u
                bra     loop@
found@          ldd     P$Links-P$DATImg,y
                subd    #1
                std     P$Links-P$DATImg,y
                bne     count@
                bsr     note_new_map
                lbsr    group_width
                ldx     #UnusedSlot
empty@          stx     ,y++
                suba    #2
                bne     empty@
count@          bsr     release_module
done@           puls    d,x,pc

* Takes one from the link count of entry U. A loaded module goes when nothing needs it any more.
release_module  ldd     MD$Link,u
                beq     unused@
                subd    #1
                std     MD$Link,u
                bne     done@
unused@         lbsr    is_built_in
                beq     done@
                lda     #FirstID
                lbsr    find_user
                bcc     done@
                lbsr    remove_module
done@           clrb
                rts

* F$Link: links the module named at X, of type A. Returns its header in U, its entry point in Y,
* its type and its attributes in A and B, and X past the name.
call_link       pshs    x,u
                lbsr    find_named_module
                bcs     done@
                ldx     ,s
                lbsr    link_module
                bcs     done@
                ldy     2,s
                std     R$U,y
                ldd     #M$Exec
                lbsr    module_word
                addd    R$U,y
                std     R$Y,y
                ldd     #M$Type
                lbsr    module_word
                std     R$D,y
                clrb
done@           puls    x,u,pc

* F$UnLink: undoes a link to the module whose header is at U.
call_unlink     ldd     R$U,u
                lbsr    unlink_module
                clrb
                rts

* F$UnLoad: takes one from the link count of the module named at X, of type A.
call_unload     lbsr    find_named_module
                bcc     release_module
                rts
