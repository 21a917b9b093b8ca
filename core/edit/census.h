#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/model/database.h"

#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace mortise {

/// What takes a pass over a whole database to know: its tops, and where and how often each object
/// is used. It holds for as long as outline_differs() is false.
class Census {
public:
    Census() = default;
    /// The objects in `shown` count as tops too.
    Census(Database database, std::span<const std::string> shown, const Progress& progress);

    const Database& database() const { return database_; }
    /// In order of name.
    const std::vector<std::string>& tops() const { return tops_; }

    /// How many arcs lead to it.
    std::size_t uses(std::string_view name) const { return entry(name).uses; }
    /// How many paths lead to it from the tops of the database.
    double instances(std::string_view name) const { return entry(name).instances; }
    /// One of those paths, within what is shown if there is one.
    std::string path_to(std::string_view name) const;

    /// The names that hold each word of the text, in any case, or that match it if it has a `*` or
    /// a `?`. In order of name, and without hidden objects.
    std::vector<std::string> search(std::string_view text, std::size_t most = SIZE_MAX) const;

private:
    struct Entry {
        const Object* object = nullptr;
        std::string lower_name = {};
        std::vector<Index> members = {};
        Index holder = no_index;
        std::size_t uses = 0;
        double instances = 0;
    };

    const Entry& entry(std::string_view name) const;
    void count_instances();
    void find_holders(std::span<const std::string> roots, std::vector<bool>& reached);

    Database database_;
    std::vector<std::string> tops_;
    std::vector<Entry> entries_;
    std::unordered_map<std::string_view, Index> numbers_;
};

/// Whether more than parameters and matrices has changed. Takes time for the changes alone.
bool outline_differs(const Database& before, const Database& after);

} // namespace mortise
