# Each test_*.c is one cmocka program. The tree mirrors the source tree.
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(draig_test_support STATIC ${support})
target_compile_definitions(draig_test_support PUBLIC DRAIG_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(draig_test_support PUBLIC draig_server PkgConfig::CMOCKA)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.c)
foreach(source ${sources})
  # core/cpu/test_bus.c becomes test_core_cpu_bus.
  string(REGEX REPLACE "(.*)/test_(.*)\\.c" "test_\\1_\\2" name ${source})
  string(REPLACE "/" "_" name ${name})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE draig_test_support)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME ${name} COMMAND ${name})
endforeach()
add_subdirectory(fuzz)
