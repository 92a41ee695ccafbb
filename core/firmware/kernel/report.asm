* The calls that give a program copies of the kernel's tables.

* Copies D bytes from X to where the caller's X points.
give_table      pshs    u
                ldy     D.Proc
                leay    P$DATImg,y
                ldu     R$X,u
                lbsr    copy_out
                clrb
                puls    u,pc

* F$GPrDsc: copies the 512-byte descriptor of process A to X.
call_get_descriptor
                lda     R$A,u
                lbsr    find_process
                bcs     done@
                ldd     #P$Size
                bra     give_table
done@           rts

* F$GBlkMp: copies the block map to X. Returns its size in Y, and the size of a block in D.
call_get_block_map
                ldd     #BlockSize
                std     R$D,u
                ldx     D.BlkMap
                ldd     D.BlkMap+2
                subd    D.BlkMap
                std     R$Y,u
                bra     give_table

* F$GModDr: copies the module directory and its images to X. Returns the end of the copied entries
* in Y, and in U the address of the original, which the pointers in the copy are relative to.
call_get_directory
                ldx     D.ModDir
                stx     R$U,u
                ldd     D.ModEnd
                subd    D.ModDir
                addd    R$X,u
                std     R$Y,u
                ldd     #DirectoryEnd-Directory
                bra     give_table

* F$CpyMem: copies Y bytes to U from address X of the DAT image that D points to.
call_copy_memory
                pshs    u
                leay    P$DATImg,x
                ldx     R$D,u
                ldu     #ScratchImage
                ldd     #ImageSize
                lbsr    copy_in
                stu     source_image
                sty     target_image
                puls    u
                ldd     R$Y,u
                ldx     R$X,u
                ldu     R$U,u
                lbsr    copy
                clrb
                rts
