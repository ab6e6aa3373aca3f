cmake_minimum_required(VERSION 3.18)
project(hcp LANGUAGES CXX)
set(HCP_SANITIZE "" CACHE STRING "Sanitizers for the native tests: address,undefined or thread")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)
add_compile_options(-Wall -Wextra)

# Gecode ships no CMake configuration.
find_path(GECODE_INCLUDE gecode/kernel.hh HINTS $ENV{GECODE_ROOT}/include)
add_library(gecode INTERFACE)
foreach(part minimodel search float int kernel support)
  find_library(GECODE_${part} gecode${part} HINTS $ENV{GECODE_ROOT}/lib)
  if(NOT GECODE_INCLUDE OR NOT GECODE_${part})
    message(FATAL_ERROR
      "hcp needs Gecode 6 with its headers. Install it, then try again:\n"
      "  Debian, Ubuntu:  sudo apt-get install libgecode-dev\n"
      "  Fedora:          sudo dnf install gecode-devel\n"
      "  macOS:           brew install gecode\n"
      "For a Gecode in another place, set GECODE_ROOT.")
  endif()
  target_link_libraries(gecode INTERFACE ${GECODE_${part}})
endforeach()
target_include_directories(gecode SYSTEM INTERFACE ${GECODE_INCLUDE})
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

if(HCP_SANITIZE)
  add_compile_options(-fsanitize=${HCP_SANITIZE} -fno-sanitize-recover=all -g -O1)
  add_compile_options(-fno-sanitize=pointer-overflow)  # Gecode's headers offset null pointers
  add_link_options(-fsanitize=${HCP_SANITIZE})
endif()

file(GLOB ENGINE_SOURCES CONFIGURE_DEPENDS native/*.cpp native/*/*.cpp)
list(FILTER ENGINE_SOURCES EXCLUDE REGEX "bindings\\.cpp$")
add_library(engine STATIC ${ENGINE_SOURCES})
target_include_directories(engine PUBLIC native)
find_package(Threads REQUIRED)
target_link_libraries(engine PUBLIC gecode Threads::Threads)
# Most files are short, and reading these would take half of their time.
target_precompile_headers(engine PRIVATE <algorithm> <atomic> <chrono> <cmath> <functional> <memory>
                          <mutex> <optional> <string> <vector>)

file(GLOB TEST_SOURCES CONFIGURE_DEPENDS tests/native/*.cpp)
if(TEST_SOURCES)
  add_executable(native_tests EXCLUDE_FROM_ALL ${TEST_SOURCES})
  target_link_libraries(native_tests PRIVATE engine)
endif()

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
pybind11_add_module(_native OPT_SIZE native/bindings.cpp native/escape_bindings.cpp
                    native/policy/bindings.cpp)
target_sources(_native PRIVATE native/features/bindings.cpp native/tree/bindings.cpp)
target_link_libraries(_native PRIVATE engine)
# As one file, the bindings instantiate pybind11's templates once.
set_target_properties(_native PROPERTIES UNITY_BUILD ON)
install(TARGETS _native LIBRARY DESTINATION hcp)

file(GLOB BASELINE_SOURCES CONFIGURE_DEPENDS hcp/baselines/*/*.cpp)
if(BASELINE_SOURCES)
  pybind11_add_module(_cp_baselines ${BASELINE_SOURCES})
  # The searches are in the other files, and this one is slow to compile for speed.
  set_source_files_properties(hcp/baselines/gecode/bindings.cpp PROPERTIES COMPILE_OPTIONS -Os)
  target_link_libraries(_cp_baselines PRIVATE gecode)
  install(TARGETS _cp_baselines LIBRARY DESTINATION hcp)
endif()

# Code from the headers of Gecode and pybind11 is compiled in, so every wheel carries their licences.
if(SKBUILD_METADATA_DIR)
  file(READ "${GECODE_INCLUDE}/gecode/kernel.hh" header)
  string(REGEX MATCH " \\*  Copyright:.*DEALINGS IN THE SOFTWARE\\." notice "${header}")
  file(GLOB pybind11_licence "${pybind11_DIR}/../../../../pybind11-*.dist-info/licenses/LICENSE"
       "${pybind11_DIR}/../../../../pybind11-*.dist-info/LICENSE")
  if(notice AND pybind11_licence)
    file(WRITE "${CMAKE_BINARY_DIR}/Gecode.txt" "${notice}\n")
    install(FILES "${CMAKE_BINARY_DIR}/Gecode.txt" DESTINATION "${SKBUILD_METADATA_DIR}/licenses")
    install(FILES ${pybind11_licence} DESTINATION "${SKBUILD_METADATA_DIR}/licenses"
            RENAME pybind11.txt)
  else()
    message(WARNING "Found no licence for Gecode or pybind11: add it before you pass the wheel on")
  endif()
endif()
