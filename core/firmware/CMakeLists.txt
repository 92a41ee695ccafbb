# The built-in system is assembled by the project's own assembler, and linked in as data.
add_executable(draig_embed embed.c)
target_link_libraries(draig_embed PRIVATE draig_core)
set_target_properties(draig_embed PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

set(images coco3/system.asm dragon128/system.asm)
foreach(program start shell ticker primes hanoi sort echo spin)
  list(APPEND images programs/${program}.asm)
endforeach()

file(GLOB_RECURSE assembly CONFIGURE_DEPENDS *.asm)
add_custom_command(OUTPUT images.c
  COMMAND draig_embed images.c ${CMAKE_CURRENT_SOURCE_DIR} ${images}
  DEPENDS draig_embed ${assembly}
  COMMENT "Assembling the built-in system")

add_library(draig_firmware STATIC firmware.c mailbox.c port.c ${CMAKE_CURRENT_BINARY_DIR}/images.c)
target_link_libraries(draig_firmware PUBLIC draig_core)
