* The built-in system for the Color Computer 3.

                pragma  6809

BlockSize       equ     $2000
UnusedSlot      equ     $333E           ; OS-9's mark; the hardware sees block $3E
SpareBlock      equ     $3E             ; so that block is kept out of use
ProgramBlock    equ     $3D
KernelBlock     equ     $3F
KernelLimit     equ     $FE00
TicksPerSecond  equ     60

SystemTask      equ     0
UserTask        equ     1

Keyboard        equ     $FF00           ; PIA 0
Init0           equ     $FF90           ; the GIME
Init1           equ     $FF91           ; bit 0 chooses the map
IRQEnable       equ     $FF92
VideoMode       equ     $FF98
SystemMap       equ     $FFA0
UserMap         equ     $FFA8
Palette         equ     $FFB0
FastClock       equ     $FFD9
AllRAM          equ     $FFDF           ; written by the loader

                use     ../kernel/layout.asm
                use     ../kernel/system.asm
