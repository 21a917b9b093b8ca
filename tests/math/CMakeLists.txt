pkg_check_modules(gmpxx REQUIRED IMPORTED_TARGET GLOBAL gmpxx)

mortise_test(math
    SOURCES exact_test.cpp roots_test.cpp transform_test.cpp
    LIBRARIES mortise_math PkgConfig::gmpxx)
