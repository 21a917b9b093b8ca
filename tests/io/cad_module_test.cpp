// Unlike the tests of breps, this program does not link to Open CASCADE itself.

#include "fixtures.h"

namespace mortise {
namespace {

using testing::HasSubstr;

TEST(CadModule, is_not_loaded_for_other_files_and_is_named_if_it_is_missing) {
    const ScratchFolder folder;
    setenv("MORTISE_MODULES", folder.path().c_str(), 1);
    read_database(folder.write("a.asc", ball("a")));
    EXPECT_THAT(read_file("/proc/self/maps"), testing::Not(HasSubstr("libTK")));
    const std::string path = folder.write("a.stp", "ISO-10303-21;\nEND-ISO-10303-21;\n");
    EXPECT_THAT(error_of([&] { read_database(path); }),
                HasSubstr("needs the module mortise-cad.so, which is not in " + folder.path()));
}

} // namespace
} // namespace mortise
