#pragma once

#include "math/error_of.h"
#include "mortise/io/database_file.h"
#include "mortise/io/file.h"
#include "mortise/io/object_text.h"
#include "mortise/io/v5.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"

#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace mortise {

inline Database database_of(const std::string& text) {
    return parse_database(text, "test.asc").database;
}

/// A line of Tcl text that makes a sphere on the X axis.
inline std::string ball(const std::string& name, int x = 0) {
    return "put " + name + " ell V {" + std::to_string(x) + " 0 0} A {1 0 0} B {0 1 0} C {0 0 1}\n";
}

/// What `get` prints.
inline std::string words_of(const Database& database, std::string_view name) {
    return join_list(to_words(*database.at(name)));
}

inline std::string tree_of(const Database& database, std::string_view name) {
    return format_tree(*database.at(name)->combination());
}

/// Equal for databases that would be saved alike.
inline std::string bytes_of(const Database& database) {
    std::string bytes(v5_header);
    for (const ObjectPtr& object : database.objects()) bytes += encode_object(*object);
    return bytes;
}

/// A new folder that goes, with all in it, at the end of the test.
class ScratchFolder {
public:
    ScratchFolder() : path_(testing::TempDir() + "mortise-XXXXXX") {
        EXPECT_NE(mkdtemp(path_.data()), nullptr);
    }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder() {
        std::error_code error;
        std::filesystem::remove_all(path_, error);
    }

    const std::string& path() const { return path_; }
    std::string operator/(const std::string& name) const { return path_ + '/' + name; }

    std::string write(const std::string& name, const std::string& content) const {
        std::ofstream(*this / name, std::ios::binary) << content;
        return *this / name;
    }

    std::vector<std::string> names() const {
        std::vector<std::string> found;
        for (const auto& entry : std::filesystem::directory_iterator(path_))
            found.push_back(entry.path().filename());
        std::ranges::sort(found);
        return found;
    }

private:
    std::string path_;
};

} // namespace mortise
