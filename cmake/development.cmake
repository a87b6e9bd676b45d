# Flags for the project's own programs and tests. None of them reaches a user of the library target.
option(BARRIERFW_NATIVE "Optimise for this machine's processor" OFF)
set(BARRIERFW_ARCH native CACHE STRING "The -march that BARRIERFW_NATIVE stands for")
option(BARRIERFW_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(BARRIERFW_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Compiles the rest of this folder, and those below it, for one kind of processor.
function(barrierfw_compile_for arch)
  add_compile_options(-march=${arch})
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # g++ 12 reports the deliberately undefined registers in its own AVX-512 intrinsics.
    add_compile_options(-Wno-maybe-uninitialized -Wno-uninitialized)
  endif()
endfunction()

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Eigen vectorises by itself, so -O3 only makes the build longer.
  add_compile_options($<$<CONFIG:Release>:-O2>)
  add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow)
  if(BARRIERFW_WERROR)
    add_compile_options(-Werror)
  endif()
  if(BARRIERFW_NATIVE)
    barrierfw_compile_for(${BARRIERFW_ARCH})
  endif()
  if(BARRIERFW_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
    add_link_options(-fsanitize=address,undefined)
  endif()
endif()

# For code that only directs the work, such as flags and reports: it takes no time to run, but long
# to optimise. The jobs themselves are compiled in examples/instances, as users would compile them.
function(barrierfw_compile_quickly target)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Og>)
  endif()
endfunction()

find_package(OpenMP QUIET COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  link_libraries(OpenMP::OpenMP_CXX)
endif()
