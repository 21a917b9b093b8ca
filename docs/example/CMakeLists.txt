cmake_minimum_required(VERSION 3.16)
project(example LANGUAGES CXX)

find_package(mortise 0.1 REQUIRED)
add_executable(example example.cpp)
target_link_libraries(example PRIVATE mortise::mortise)
