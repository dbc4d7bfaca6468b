# For add_subdirectory(). A STIM links lib1451::stim, and an NCAP lib1451::ncap.
cmake_minimum_required(VERSION 3.13)
project(lib1451 C)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS sources.mk)

foreach(side stim ncap)
  file(STRINGS sources.mk sources REGEX "^lib1451_${side}_sources \\+= ")
  list(TRANSFORM sources REPLACE "^.* lib1451/" "")
  add_library(lib1451_${side} STATIC ${sources})
  add_library(lib1451::${side} ALIAS lib1451_${side})
  target_include_directories(lib1451_${side} PUBLIC include)
  set_target_properties(lib1451_${side} PROPERTIES C_STANDARD 11 C_STANDARD_REQUIRED ON)
endforeach()

if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
  target_link_libraries(lib1451_ncap PUBLIC m)
endif()
