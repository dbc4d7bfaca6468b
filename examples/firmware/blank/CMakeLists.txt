cmake_minimum_required(VERSION 3.13)
project(blank C)

set(LIB1451 ${CMAKE_CURRENT_SOURCE_DIR}/../../../lib1451 CACHE PATH "The lib1451/ folder")
find_program(TEDS teds HINTS ${LIB1451}/../build/teds)
if(NOT TEDS)
  message(FATAL_ERROR "The teds command is missing: run ./dev build, or give -DTEDS=PATH")
endif()
add_subdirectory(${LIB1451} lib1451 EXCLUDE_FROM_ALL)

add_custom_command(
  OUTPUT stim_tables.c stim_tables.h
  COMMAND ${TEDS} build ${CMAKE_CURRENT_SOURCE_DIR}/device.xml --format c -o .
  DEPENDS device.xml
  VERBATIM)

add_executable(blank main.c stim_tables.c)
target_include_directories(blank PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(blank lib1451::stim)
