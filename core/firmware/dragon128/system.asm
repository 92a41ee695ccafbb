* The built-in system for the Dragon 128. It takes the place of the boot ROM, and leaves the second
* CPU halted.

                pragma  6809

BlockSize       equ     $1000
UnusedSlot      equ     $00C0           ; no machine has memory there
ProgramBlock    equ     $FC
KernelBlock     equ     $FE
KernelLimit     equ     $FC00
TicksPerSecond  equ     50

SystemTask      equ     $80             ; bit 7 is the other CPU's NMI, which must stay high
UserTask        equ     $81
MappingOff      equ     $40

Keyboard        equ     $FC22           ; port B of PIA 0
CRTC            equ     $FC80
TaskRegister    equ     $FCC0           ; port A of PIA 2
VideoControl    equ     $FCC2           ; port B of PIA 2
SystemMap       equ     $FE00           ; really that of whichever task is selected

                use     ../kernel/layout.asm
                use     ../kernel/system.asm
