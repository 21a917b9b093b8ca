find_package(Eigen3 3.4 REQUIRED NO_MODULE GLOBAL)
find_package(fmt REQUIRED GLOBAL)
find_package(TBB REQUIRED GLOBAL)

# From the bottom up: each layer may link to those before it.
add_subdirectory(math)
add_subdirectory(jobs)
add_subdirectory(nmg)
add_subdirectory(primitives)
add_subdirectory(model)
add_subdirectory(boolean)
add_subdirectory(io)
add_subdirectory(edit)
add_subdirectory(commands)
