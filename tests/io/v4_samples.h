#pragma once

// Two version 4 databases, each as binary records and as text.

#include "mortise/math/bytes.h"

#include <algorithm>
#include <bit>
#include <string>

namespace mortise {

/// Builds version 4 records in either byte order.
class V4File {
public:
    explicit V4File(bool big_endian) : big_endian_(big_endian) {
        record('I', 4).text(2, "v4").text(8, "Old");
    }

    V4File& record(char letter, int flag, const std::string& name = {}, std::size_t count = 1) {
        start_ = bytes_.size();
        bytes_.resize(start_ + 128 * count);
        return text(0, {letter, char(flag)}).text(2, name);
    }
    V4File& text(std::size_t at, const std::string& text) {
        bytes_.replace(start_ + at, text.size(), text);
        return *this;
    }
    V4File& shorts(std::size_t at, std::initializer_list<int> values) {
        for (const int value : values) at += put(at, value, 2, big_endian_);
        return *this;
    }
    V4File& floats(std::size_t at, std::initializer_list<float> values) {
        for (const float value : values)
            at += put(at, std::bit_cast<std::uint32_t>(value), 4, big_endian_);
        return *this;
    }
    V4File& counts(std::size_t at, std::initializer_list<int> values) {
        for (const int value : values) at += put(at, value, 4, true);
        return *this;
    }
    V4File& doubles(std::size_t at, std::initializer_list<double> values) {
        for (const double value : values)
            at += put(at, std::bit_cast<std::uint64_t>(value), 8, true);
        return *this;
    }
    const std::string& bytes() const { return bytes_; }

private:
    std::size_t put(std::size_t at, std::uint64_t value, std::size_t size, bool big_endian) {
        ByteWriter writer;
        writer.integer(value, size);
        std::string field = writer.take();
        if (!big_endian) std::ranges::reverse(field);
        text(at, field);
        return size;
    }

    bool big_endian_;
    std::string bytes_;
    std::size_t start_ = 0;
};

inline std::string v4_sample(bool big_endian) {
    V4File file(big_endian);
    file.record('S', 16, "ring").floats(20, {1, 2, 3, 0, 0, 2, 0, 9, 0});
    file.record('F', 0);
    file.record('S', 20, "sixteen_letters_").floats(20, {1, 1, 1, 2, 0, 0});
    file.record('C', 'R', "part").shorts(18, {300, 0, 0, 0, 5, 100}).text(30, "\1\2\3\4");
    file.text(34, "plastic").text(66, "sh=8");
    file.record('M', 'u')
        .text(18, "ring")
        .floats(36, {1, 0, 0, 7, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1});
    file.record('m', 0).shorts(2, {1, 999}).text(6, "\7\7\7");
    file.record('w', 0, "tube", 2).counts(18, {2, 1});
    file.doubles(26, {0, 0, 0, 9, 1, 2, 0, 0, 50, 9, 1, 2});
    file.record('c', 0, "rod").doubles(18, {0, 0, 0, 0, 0, 5, 2, 0.5});
    file.record('A', 0, "skin").shorts(18, {2, 1, 1, 2});
    file.record('B', 0).shorts(2, {1, 1}).floats(8, {1, 1, 1});
    file.record('B', 0).shorts(2, {2, 1}).floats(8, {0, 0, 4});
    file.record('P', 0, "sheet");
    file.record('Q', 4).floats(4, {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0});
    return file.bytes();
}

inline const char* const record_text_sample = R"(I 4 v4
Old
S 16 ring 0 1 2 3 0 0 2 0 9 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
S 20 sixteen_letters_ 0 1 1 1 2 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
C Y part 300 0 1 -77 5 100 1 2 3 4 1 1
plastic
sh=8
M u ring 1 0 0 7 0 1 0 0 0 0 1 0 0 0 0 1 0
m 0 1 999 7 7 7
w tube
1 2 9 0 0 0
1 2 9 0 0 50
END_PIPE tube
c rod 0 0 0 0 0 5 2 0.5
A 21 skin 2 1 1 2
B 21 1 1 1 1 1
B 21 2 1 0 0 4
P sheet
Q 4 0 0 0 1 0 0 1 1 0 0 1 0 0 0 0 0 0 1 0 0 1 0 0 1 0 0 1 0 0 0
)";

/// The types whose numbers are big-endian in any file.
inline std::string v4_portable_sample() {
    V4File file(false);
    file.record('t', 0, "plate", 2).counts(18, {1}).text(22, "\2\3").counts(25, {3, 1});
    file.doubles(33, {0, 0, 0, 1, 0, 0, 0, 1, 0}).counts(105, {0, 1, 2}).doubles(117, {0.5});
    file.text(125, "01");
    file.record('d', 0, "outline", 2)
        .doubles(18, {0, 0, 0, 1, 0, 0, 0, 1, 0})
        .counts(90, {2, 0, 1});
    file.doubles(102, {0, 0, 2, 0}).text(134, "lseg").counts(138, {0, 1});
    file.text(146, "carc").counts(150, {1, 0, 0, 1}).doubles(166, {1});
    file.record('e', 0, "bar", 2).doubles(18, {0, 0, 0, 0, 0, 3, 1, 0, 0, 0, 1, 0});
    file.counts(118, {1}).text(122, "outline");
    file.record('n', 0, "slab", 2).counts(18, {1, 1}).doubles(128, {0, 0, 1, 4});
    file.record('p', 0, "drop").doubles(18, {0, 0, 0, 0, 0, 5, 2, 1});
    return file.bytes();
}

inline const char* const portable_record_text_sample = R"(I 4 v4
Old
t plate 3 2 0 3 1
	0: 0 0 0
	1: 1 0 0
	2: 0 1 0
	0: 0 1 2 0.5
	01
d outline 0 0 0 1 0 0 0 1 0 2 2
 0 0 2 0
  L 0 0 1
  A 0 1 0 1 1 0
e bar outline 0 0 0 0 0 0 3 1 0 0 0 1 0
n slab 1
n 0 0 1 4
p drop 0 0 0 0 0 5 2 1
)";

} // namespace mortise
