* Requests from the debugger, which stands in for a disk.
*
* The mailbox is a ring of 256 bytes. The debugger writes a request and then moves mail_tail; the
* kernel serves it and then moves mail_head. There are two kinds:
*
*     a count, and that many block numbers    a module is in these blocks, already marked as taken
*     0, and a line of text                   a command for the shell

* Returns in A the byte at B in the ring, and steps B.
mail_byte       pshs    x
                ldx     #Mailbox
                abx
                incb
                lda     ,x
                puls    x,pc

* At each tick.
poll_mailbox    bsr     take_modules
                bcs     done@
                lda     mail_reader
                ldb     #S$Mail
                lbra    send_signal
done@           rts

* Lists the modules that have arrived. Clears the carry if a command is next.
take_modules    ldb     mail_head
                cmpb    mail_tail
                beq     none@
                bsr     mail_byte
                tsta
                beq     command@
                bsr     take_module
                bcc     take_modules
none@           coma
                rts
command@        clra
                rts

* A is the count of blocks, and B the place of the first. Sets the carry if it must wait.
take_module     pshs    a
                lsl     ,s              ; how much of an image they fill
                pshs    a
                ldy     #ScratchImage
block@          bsr     mail_byte
                clr     ,y+
                sta     ,y+
                dec     ,s
                bne     block@
                stb     ,s              ; the place of the next request
                ldy     #ScratchImage
                ldx     #M$Name
                lbsr    peek_word
                tfr     d,x
                ldu     #WantedName
                lbsr    read_name
                bsr     make_way
                bcs     done@
                ldy     #ScratchImage
                ldx     #M$Size
                lbsr    peek_word
                ldx     #0
                lbsr    add_module
                bcs     full@
                inc     MD$Link+1,u     ; as after `load`, it stays when no process is using it
                bra     next@
full@           lda     1,s
                lbsr    free_group
next@           ldb     ,s
                stb     mail_head
                clrb
done@           puls    d,pc

* Removes any module whose name is in WantedName. If processes are using a loaded one, kills them
* instead, and sets the carry.
make_way        lbsr    find_module
                bcs     clear@
                lbsr    is_built_in
                beq     remove@
                lda     #FirstID
                lbsr    find_user
                bcs     remove@
                ldb     #S$Kill
                os9     F$Send
                coma
                rts
remove@         lbsr    remove_module
clear@          clra
                rts

* SS.Mail: puts the debugger's next command line at X, and echoes it as if it had been typed. Fails
* with E$NotRdy if there is none. From now on, the caller gets S$Mail whenever there is one.
get_mail        lda     P$ID,x
                sta     mail_reader
                pshs    x,u
                lbsr    take_modules
                puls    x,u
                bcs     none@
                clr     mail_reader     ; ticks come in while it echoes, and must not ask again
                ldb     mail_head
                incb
                lbsr    begin_transfer
loop@           lbsr    mail_byte
                lbsr    poke
                lbsr    echo_key
                cmpa    #C$CR
                bne     loop@
                stb     mail_head
                ldx     D.Proc
                lda     P$ID,x
                sta     mail_reader
                sta     last_reader
                clrb
                rts
none@           ldb     #E$NotRdy
                rts
